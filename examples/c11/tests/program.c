/* A valid program, which errors.rs damages one token at a time. */
extern int limit;
typedef unsigned long size;
void *allocate(size bytes);
typedef struct node { int key; struct node *next; } node;
typedef int (*visitor)(node *item, size depth);
static const int primes[] = { 2, 3, 5 };

node *insert(node *list, int key) {
    node *fresh = allocate(sizeof (node));
    fresh->key = key * primes[key % 3] + 1;
    fresh->next = list;
    return fresh;
}

size walk(node *list, visitor visit) {
    typedef size count;
    count seen = 0;
    for (node *at = list; at && seen < (count) limit; at = at->next) {
        int size = visit(at, seen);
        seen += size > 0 ? size << 1 : 1;
    }
    size result = seen;
    return result;
}
