//! Taking one token in every parse: all the reductions that it allows, and then its shifts.
//!
//! The nodes that one token's reductions make are a *level*. They are *open* while it is built,
//! which means that they can still gain edges. Each new edge is visited once, and starts every
//! reduction that its node has for the token. A reduction under way is a `Pop`. It crosses one edge
//! at a time and leaves a link for each, and when it has crossed them all it adds the edge for its
//! rule. If that edge exists, the input is ambiguous, and the edge only gains a rival derivation.
//!
//! Two things keep this cubic and complete.
//!
//! - Pops of one production that meet in a node, with as many symbols still to cross, go on as one.
//! - A pop that comes to an open node, across an empty symbol, waits there for that node's later
//!   edges. That is all that empty rules and hidden left recursion need.
//!
//! Run-time precedence reads bindings from beneath the top of the stack. Parses therefore share a
//! node only if they agree on every binding that can still be read from it. What a node does on a
//! token is then the same for all the stacks that it tops.

use alloc::collections::{BTreeMap, btree_map};
use alloc::vec::Vec;

use super::graph::{Descent, EdgeId, Graph, Ground, Label, Link, LinkId, Mark, NodeId};
use crate::engine::{
    Array, Binding, Entry, Lookup, Move, ProductionId, Refusal, StateId, Step, Table, TerminalId,
    Token, binding, resolve,
};

/// What a token may not take the parser past.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub depth: usize,
    pub size: usize,
}

impl Limits {
    pub const NONE: Self = Self { depth: usize::MAX, size: usize::MAX };
}

/// A reduction on its way down the graph.
#[derive(Clone, Copy)]
struct Pop {
    production: ProductionId,
    /// The symbols that it has yet to cross.
    remaining: u32,
    /// The precedence that its rule will carry.
    binding: Binding,
    /// The links of the symbols that it has crossed.
    rest: Option<LinkId>,
    is_decision: bool,
}

/// A node in which a parse has no more to reduce.
#[derive(Clone, Copy)]
struct Exit {
    node: NodeId,
    /// There is none at the end of input, or without a lookahead.
    shift: Option<StateId>,
    is_decision: bool,
}

/// The working memory for one level.
#[derive(Clone)]
pub(super) struct Agenda {
    /// By state: its latest node. That counts only if it is open, so this is never cleared.
    latest: Vec<Option<NodeId>>,
    /// The edges of open nodes other than their first, by both ends.
    edges: BTreeMap<(NodeId, NodeId), EdgeId>,
    /// The pops that have come to a node with several edges, or to an open one.
    meetings: BTreeMap<(NodeId, ProductionId, u32, Binding), LinkId>,
    /// Those of them that have not gone on yet, and those that wait in open nodes.
    pending: Vec<(NodeId, Pop)>,
    waiting: Vec<(NodeId, Pop)>,
    exits: Vec<Exit>,
    /// The entries that all levels have added to a graph.
    pub steps: usize,
}

impl Agenda {
    pub const fn new() -> Self {
        Self {
            latest: Vec::new(),
            edges: BTreeMap::new(),
            meetings: BTreeMap::new(),
            pending: Vec::new(),
            waiting: Vec::new(),
            exits: Vec::new(),
            steps: 0,
        }
    }
}

/// A level that is being built. Its methods are inlined so that a constant table stays constant.
pub(super) struct Level<'a, T: ?Sized> {
    table: &'a T,
    ground: Ground<'a>,
    graph: &'a mut Graph,
    agenda: &'a mut Agenda,
    start: Mark,
    /// The nodes from this one on are open.
    first_open: NodeId,
    /// The edges before this index have been visited.
    visited: usize,
    /// Why the token is refused, if no parse takes it.
    refusal: Refusal,
}

impl<'a, T: Table + ?Sized> Level<'a, T> {
    #[inline(always)]
    pub fn new(
        table: &'a T,
        ground: Ground<'a>,
        graph: &'a mut Graph,
        agenda: &'a mut Agenda,
    ) -> Self {
        if agenda.latest.len() < table.state_count() {
            agenda.latest.resize(table.state_count(), None);
        }
        if !agenda.edges.is_empty() {
            agenda.edges.clear();
        }
        if !agenda.meetings.is_empty() {
            agenda.meetings.clear();
        }
        agenda.pending.clear();
        agenda.waiting.clear();
        agenda.exits.clear();
        let (start, first_open) = (graph.mark(), graph.next_node());
        let (visited, refusal) = (start.edges, Refusal::Unexpected);
        Self { table, ground, graph, agenda, start, first_open, visited, refusal }
    }

    /// Takes `token` in every parse that accepts it. If none does, the graph is as it was. The end
    /// of input leaves one top, whose edge stands for the whole input.
    #[inline(always)]
    pub fn take(mut self, token: Token, limits: Limits) -> Result<(), Refusal> {
        let (size, position) = (self.graph.size(), self.graph.position);
        let old_tops = self.graph.tops.len();
        let is_complete = self.reduce_all(Some(token), limits.size);
        if is_complete && token.terminal == TerminalId::END {
            self.accept();
        } else if is_complete {
            self.shift_all(token, limits.depth);
        }
        self.agenda.steps += self.graph.size() - size;
        if self.graph.size() > limits.size {
            self.refusal = Refusal::TooForked;
        } else if self.graph.tops.len() > old_tops {
            self.graph.tops.drain(..old_tops);
            return Ok(());
        }
        self.graph.truncate(self.start);
        self.graph.tops.truncate(old_tops);
        self.graph.position = position;
        Err(self.refusal)
    }

    /// Whether some parse accepts `token`. The graph stays as it is.
    #[inline(always)]
    pub fn accepts(mut self, token: Token) -> bool {
        let size = self.graph.size();
        self.reduce_all(Some(token), usize::MAX);
        self.agenda.steps += self.graph.size() - size;
        self.graph.truncate(self.start);
        !self.agenda.exits.is_empty()
    }

    /// Makes the reductions that need no lookahead, if they leave one stack, and returns its top.
    /// Otherwise they are undone, since the next token's reductions have to share their nodes.
    #[inline(always)]
    pub fn converge(mut self, max_size: usize) -> Option<NodeId> {
        if self.reduce_all(None, max_size)
            && let [Exit { node, .. }] = self.agenda.exits[..]
            && self.graph.footing(self.ground, node).1
        {
            return Some(node);
        }
        self.graph.truncate(self.start);
        None
    }

    /// Makes every reduction and lists the exits, unless the graph grows past `max_size`.
    #[inline(always)]
    fn reduce_all(&mut self, lookahead: Option<Token>, max_size: usize) -> bool {
        let (ground, mut tops) = (self.ground, 0..self.graph.tops.len());
        // The top whose edges are being visited, and the last of them.
        let mut in_top: Option<(NodeId, Descent)> = None;
        // Each time round, every pop has gone as far as the visited edges lead.
        while self.graph.size() <= max_size {
            let further = in_top
                .and_then(|(top, last)| Some((top, self.graph.next_descent(ground, top, last)?)));
            let (node, descent, is_first) = if let Some((top, descent)) = further {
                in_top = further;
                (top, Some(descent), false)
            } else if let Some(index) = tops.next() {
                let top = self.graph.tops[index];
                let descent = self.graph.descent(ground, top);
                in_top = descent.map(|descent| (top, descent));
                (top, descent, true)
            } else if self.visited < self.graph.edges.len() {
                let edge = EdgeId::new(self.visited);
                let node = self.graph.edge(edge).from;
                (self.visited, in_top) = (self.visited + 1, None);
                if !self.agenda.waiting.is_empty() {
                    self.wake(node, edge);
                }
                (node, Some(self.graph.along(edge)), self.graph.own_mut(node).first == edge)
            } else {
                if !self.agenda.edges.is_empty() {
                    self.graph.refresh(ground, self.start);
                }
                return true;
            };
            self.visit(node, descent, is_first, lookahead);
            if !self.agenda.pending.is_empty() {
                self.spread(max_size);
            }
        }
        false
    }

    /// Takes each action of `node` that leads along `descent`. Those that pop nothing are taken
    /// with the node's first edge.
    #[inline(always)]
    fn visit(
        &mut self,
        node: NodeId,
        descent: Option<Descent>,
        is_first: bool,
        lookahead: Option<Token>,
    ) {
        let (table, ground) = (self.table, self.ground);
        let state = self.graph.entry(ground, node).state;
        if lookahead.is_none() && table.immediate(state).is_none() {
            if is_first {
                self.agenda.exits.push(Exit { node, shift: None, is_decision: false });
            }
            return;
        }
        // An immediate state has the same move on every terminal.
        let token = lookahead.unwrap_or(Token::END);
        let only = table.move_code(state, token.terminal);
        let (places, is_decision) = match table.decode(only) {
            Move::Fork(index) => (table.fork(index), true),
            _ => (0..1, false),
        };
        // The first move of a fork is what the cell would do without it, and it alone can shift.
        // Once it has reduced instead, later reductions have no shift to be compared with.
        let (first, mut has_shift) = (places.start, true);
        for place in places {
            let code = if is_decision { table.cell(Array::Forks, place) } else { only };
            let below = |distance| self.graph.below(ground, node, distance);
            let step = match table.decode(code) {
                Move::Choose(index) if !has_shift => Ok(Step::Reduce(table.choice(index).reduce)),
                _ => resolve(table, code, below, token),
            };
            let shift = match step {
                Ok(Step::Reduce(production)) => {
                    has_shift &= place != first;
                    let binding = binding(table.carried(production), below);
                    let remaining = table.length(production) as u32;
                    let pop = Pop { production, remaining, binding, rest: None, is_decision };
                    let empty = Descent { edge: None, to: node, next: None };
                    let way = if remaining == 0 { is_first.then_some(empty) } else { descent };
                    if let Some(way) = way {
                        self.cross(pop, way);
                    }
                    continue;
                }
                _ if place != first => continue,
                Ok(Step::Shift(state)) => Some(state),
                Ok(Step::Accept) => None,
                Err(refusal) => {
                    if refusal == Refusal::NonAssociative {
                        self.refusal = refusal;
                    }
                    return;
                }
            };
            if is_first {
                self.agenda.exits.push(Exit { node, shift, is_decision });
            }
        }
    }

    /// Takes `pop` along `descent`, and further for as long as there is only one way.
    #[inline(always)]
    fn cross(&mut self, mut pop: Pop, mut descent: Descent) {
        let Pop { production, binding, is_decision, .. } = pop;
        let step = Step::Reduce(production);
        loop {
            let (edge, node) = (descent.edge, descent.to);
            let link = Link { edge, rest: pop.rest, rival: None, step, is_decision };
            let link = self.graph.add_link(link);
            if pop.remaining <= 1 {
                let under = self.graph.entry(self.ground, node).state;
                let state = self.table.goto(under, self.table.rule(production));
                self.push(Entry { state, binding }, node, Label::Rule(link));
                return;
            }
            (pop.remaining, pop.rest) = (pop.remaining - 1, Some(link));
            match self.graph.descent(self.ground, node) {
                Some(only @ Descent { next: None, .. }) if node < self.first_open => descent = only,
                _ => return self.meet(node, pop, link),
            }
        }
    }

    /// Lets `pop` go on from `node`, unless another like it has come there first.
    #[inline(never)]
    fn meet(&mut self, node: NodeId, pop: Pop, link: LinkId) {
        match self.agenda.meetings.entry((node, pop.production, pop.remaining, pop.binding)) {
            btree_map::Entry::Occupied(first) => self.graph.add_rival(*first.get(), link),
            btree_map::Entry::Vacant(place) => {
                place.insert(link);
                self.agenda.pending.push((node, pop));
            }
        }
    }

    /// Takes the pending pops along every visited edge of their nodes.
    #[inline(never)]
    fn spread(&mut self, max_size: usize) {
        while self.graph.size() <= max_size
            && let Some((node, pop)) = self.agenda.pending.pop()
        {
            let is_open = node >= self.first_open;
            if is_open {
                self.agenda.waiting.push((node, pop));
            }
            let mut next = self.graph.descent(self.ground, node);
            while let Some(descent) = next {
                if !is_open || descent.edge.is_some_and(|edge| edge.index() < self.visited) {
                    self.cross(pop, descent);
                }
                next = self.graph.next_descent(self.ground, node, descent);
            }
        }
    }

    /// Takes the pops that wait in `node` along its new `edge`.
    #[inline(never)]
    fn wake(&mut self, node: NodeId, edge: EdgeId) {
        for index in 0..self.agenda.waiting.len() {
            let (place, pop) = self.agenda.waiting[index];
            if place == node {
                self.cross(pop, self.graph.along(edge));
            }
        }
    }

    /// Puts `entry` on top of the node `to`, and returns the node for it if that is new.
    #[inline(always)]
    fn push(&mut self, entry: Entry, to: NodeId, label: Label) -> Option<NodeId> {
        let is_open = |&node: &NodeId| {
            node >= self.first_open
                && self.graph.own(node).is_some_and(|found| found.entry.state == entry.state)
        };
        let latest = self.agenda.latest[entry.state.index()].filter(is_open);
        if latest.is_some() && self.share(latest, entry, to, label) {
            return None;
        }
        let node = self.graph.add_node(self.ground, (entry, latest), to, label);
        self.agenda.latest[entry.state.index()] = Some(node);
        Some(node)
    }

    /// Uses `latest` or one of its twins for `entry`, and says whether one of them fits.
    #[inline(never)]
    fn share(&mut self, latest: Option<NodeId>, entry: Entry, to: NodeId, label: Label) -> bool {
        let (graph, ground) = (&mut *self.graph, self.ground);
        let reach = self.table.optional(Array::PrecedenceDepths, entry.state.index());
        let agrees = |&node: &NodeId| {
            let theirs = |distance| graph.below(ground, node, distance).binding;
            theirs(0) == entry.binding
                && (1..reach).all(|at| theirs(at) == graph.below(ground, to, at - 1).binding)
        };
        let mut twins = core::iter::successors(latest, |&node| graph.own(node)?.twin);
        let Some(node) = twins.find(agrees) else { return false };
        let mut edge = graph.own_mut(node).first;
        if graph.edge(edge).to != to {
            match self.agenda.edges.entry((node, to)) {
                btree_map::Entry::Occupied(known) => edge = *known.get(),
                btree_map::Entry::Vacant(place) => {
                    place.insert(graph.add_edge(node, to, label));
                    return true;
                }
            }
        }
        if let (Label::Rule(first), Label::Rule(link)) = (graph.edge(edge).label, label) {
            graph.add_rival(first, link);
        }
        true
    }

    /// Shifts `token` from each exit, and adds the new nodes to the tops.
    #[inline(always)]
    fn shift_all(&mut self, token: Token, max_depth: usize) {
        let (start, shared) = (self.graph.mark(), self.agenda.edges.len());
        self.first_open = self.graph.next_node();
        self.graph.position += 1;
        for index in 0..self.agenda.exits.len() {
            let Exit { node, shift, is_decision } = self.agenda.exits[index];
            if self.graph.footing(self.ground, node).0 as usize >= max_depth {
                self.refusal = Refusal::TooDeep;
            } else if let Some(state) = shift {
                let entry = Entry { state, binding: token.binding };
                let top = self.push(entry, node, Label::Token { is_decision });
                self.graph.tops.extend(top);
            }
        }
        if self.agenda.edges.len() > shared {
            self.graph.refresh(self.ground, start);
        }
    }

    /// Joins the parses that accept the input, which differ if the start rule carries a precedence.
    fn accept(&mut self) {
        let mut first = None;
        for &Exit { node, is_decision, .. } in &self.agenda.exits {
            let edge = self.graph.descent(self.ground, node).and_then(|descent| descent.edge);
            let link = Link { edge, rest: None, rival: None, step: Step::Accept, is_decision };
            let link = self.graph.add_link(link);
            match first {
                None => first = Some(link),
                Some(first) => self.graph.add_rival(first, link),
            }
        }
        if let Some(first) = first {
            let (node, bottom) = ((Entry::default(), None), NodeId::new(0));
            let top = self.graph.add_node(self.ground, node, bottom, Label::Rule(first));
            self.graph.tops.push(top);
        }
    }
}
