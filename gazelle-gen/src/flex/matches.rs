//! An automaton over characters that tells which spellings match the same text.

use regex_syntax::hir::ClassUnicodeRange;

use super::characters::join_across_surrogates;
use super::regex::{Class, Regex};
use super::spellings::{Spelling, SpellingId};
use crate::automaton::{Dfa, Label, Nfa, StateId, TooLarge, determinize};
use crate::index::{IndexVec, Interner, id_type};

id_type! {
    /// A state of the nondeterministic automaton.
    NodeId
}

id_type! {
    /// A set of characters that some pattern has.
    SetId
}

/// How many nodes may be spent for each state that the automaton is allowed.
const NODES_PER_STATE: usize = 40;

/// The spellings that end in one state, each list in flex's order.
#[derive(Default)]
pub(super) struct Ends {
    /// Those that match as flex measures them, with their lookahead.
    pub whole: Vec<SpellingId>,
    /// Those that match if their lookahead comes next.
    pub before_lookahead: Vec<SpellingId>,
}

pub(super) struct Matches {
    /// Its first start is for the middle of a line, and its second for the start of one.
    pub dfa: Dfa,
    pub ends: IndexVec<StateId, Ends>,
    /// The characters that each label stands for.
    pub classes: IndexVec<Label, Class>,
}

impl Matches {
    pub fn of<'s>(
        spellings: impl Iterator<Item = (SpellingId, &'s Spelling)>,
        max_states: usize,
    ) -> Result<Self, TooLarge> {
        let mut graph = Graph {
            nodes: IndexVec::default(),
            sets: Interner::new(),
            labels: IndexVec::default(),
            visits: IndexVec::default(),
            round: 0,
        };
        let (mut anywhere, mut at_line_start) = (Vec::new(), Vec::new());
        for (id, spelling) in spellings {
            let room = max_states.saturating_mul(NODES_PER_STATE);
            if graph.nodes.len().saturating_add(spelling.body.extent().nodes) > room {
                return Err(TooLarge);
            }
            let mut end = graph.nodes.push(Node::Whole(id));
            if let Some(class) = &spelling.lookahead {
                let ways =
                    vec![graph.step(class, end), graph.nodes.push(Node::BeforeLookahead(id))];
                end = graph.nodes.push(Node::Split(ways));
            }
            let start = graph.add(&spelling.body, end);
            at_line_start.push(start);
            anywhere.extend(Some(start).filter(|_| !spelling.at_line_start));
        }
        let classes = graph.choose_labels();
        graph.visits = IndexVec::filled(graph.nodes.len(), 0);
        let starts = [graph.closure(anywhere), graph.closure(at_line_start)];
        let (dfa, subsets) = determinize(&mut graph, &starts, max_states)?;
        Ok(Self { dfa, ends: subsets.values().map(|subset| graph.ends(subset)).collect(), classes })
    }
}

enum Node {
    Step(SetId, NodeId),
    Split(Vec<NodeId>),
    Whole(SpellingId),
    BeforeLookahead(SpellingId),
}

struct Graph {
    nodes: IndexVec<NodeId, Node>,
    sets: Interner<SetId, Vec<(char, char)>>,
    /// The labels that make up each set.
    labels: IndexVec<SetId, Vec<Label>>,
    /// The last round of `closure` in which each node was met.
    visits: IndexVec<NodeId, usize>,
    round: usize,
}

impl Graph {
    fn step(&mut self, class: &Class, next: NodeId) -> NodeId {
        let set = self.sets.intern(&class.iter().map(|it| (it.start(), it.end())).collect());
        self.nodes.push(Node::Step(set, next))
    }

    /// The node that matches `regex` and then goes on to `next`.
    fn add(&mut self, regex: &Regex, next: NodeId) -> NodeId {
        match regex {
            Regex::Set(class) => self.step(class, next),
            Regex::Sequence(_) | Regex::Named(_) => {
                regex.children().iter().rev().fold(next, |next, item| self.add(item, next))
            }
            Regex::Choice(items) => {
                let ways = items.iter().map(|item| self.add(item, next)).collect();
                self.nodes.push(Node::Split(ways))
            }
            Regex::Repeat { body, min, max: None } => {
                let again = self.nodes.push(Node::Split(Vec::new()));
                let last = self.add(body, again);
                self.nodes[again] = Node::Split(vec![last, next]);
                if *min == 0 { again } else { (1..*min).fold(last, |next, _| self.add(body, next)) }
            }
            Regex::Repeat { body, min, max: Some(max) } => {
                let optional = (*min..*max).fold(next, |rest, _| {
                    let ways = vec![self.add(body, rest), next];
                    self.nodes.push(Node::Split(ways))
                });
                (0..*min).fold(optional, |next, _| self.add(body, next))
            }
        }
    }

    /// Gives one label to the characters that no set tells apart.
    fn choose_labels(&mut self) -> IndexVec<Label, Class> {
        let after = |last: char| (last..=char::MAX).nth(1);
        let ranges = self.sets.values.values().flatten();
        let mut starts: Vec<char> =
            ranges.flat_map(|&(first, last)| [Some(first), after(last)]).flatten().collect();
        starts.sort_unstable();
        starts.dedup();
        let mut owners: Vec<Vec<SetId>> = vec![Vec::new(); starts.len()];
        for (set, ranges) in self.sets.values.iter() {
            for &(first, last) in ranges {
                let from = starts.partition_point(|&start| start < first);
                let to = starts.partition_point(|&start| start <= last);
                owners[from..to].iter_mut().for_each(|owners| owners.push(set));
            }
        }
        let mut groups = Interner::<SetId, Vec<SetId>>::new();
        let mut classes: IndexVec<Label, Class> = IndexVec::default();
        self.labels = IndexVec::filled(self.sets.values.len(), Vec::new());
        for (index, owners) in owners.iter().enumerate() {
            let label = Label::new(groups.intern(owners).index());
            if label == classes.next_id() {
                classes.push(Class::empty());
                owners.iter().for_each(|&set| self.labels[set].push(label));
            }
            let last = starts.get(index + 1).and_then(|&next| ('\0'..next).next_back());
            classes[label].push(ClassUnicodeRange::new(starts[index], last.unwrap_or(char::MAX)));
            join_across_surrogates(&mut classes[label]);
        }
        classes
    }

    /// The nodes other than splits that `pending` leads to without reading, in order.
    fn closure(&mut self, mut pending: Vec<NodeId>) -> Vec<NodeId> {
        self.round += 1;
        let mut found = Vec::new();
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut self.visits[node], self.round) != self.round {
                match &self.nodes[node] {
                    Node::Split(ways) => pending.extend(ways),
                    _ => found.push(node),
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// Nodes are made in the order of the spellings, so the lists come out in that order.
    fn ends(&self, subset: &[NodeId]) -> Ends {
        let mut ends = Ends::default();
        for &node in subset {
            match self.nodes[node] {
                Node::Whole(id) => ends.whole.push(id),
                Node::BeforeLookahead(id) => ends.before_lookahead.push(id),
                Node::Step(..) | Node::Split(_) => {}
            }
        }
        ends
    }
}

impl Nfa for Graph {
    type Member = NodeId;

    fn successors(&mut self, subset: &[NodeId], edge: &mut impl FnMut(Label, &[NodeId])) -> usize {
        let mut steps: Vec<(Label, NodeId)> = Vec::new();
        for &node in subset {
            if let Node::Step(set, next) = self.nodes[node] {
                steps.extend(self.labels[set].iter().map(|&label| (label, next)));
            }
        }
        steps.sort_unstable();
        let mut cost = steps.len();
        for group in steps.chunk_by(|one, other| one.0 == other.0) {
            let next = self.closure(group.iter().map(|&(_, next)| next).collect());
            cost += next.len();
            edge(group[0].0, &next);
        }
        cost
    }
}
