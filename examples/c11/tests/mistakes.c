/* Five mistakes, for errors.rs. */
typedef struct { int x, y; } point
static point origin;

int distance(point *p) {
    int total = 0;
    total += (p->x - p->y ;
    if (total < 0) ) total = -total;
    point copy = *p;
    total = total * 2 + ;
    point *q = &copy;
    return 1 + 0x;
}
