//! Asking what the live parses would do, without changing them.
//!
//! A question is answered on a throwaway graph, which stands on the parser's stack and on its graph
//! if it has one. So the answer is the union over all parses, also where the token itself is the
//! first to fork.

use alloc::{borrow::Cow, boxed::Box, collections::VecDeque, vec, vec::Vec};
use core::cell::RefCell;

use super::graph::{Graph, Ground, Label, NodeId};
use super::level::{Agenda, Level, Limits};
use super::script::Script;
use super::{Forks, Held, Phase};
use crate::engine::{
    Driver, Entry, Lookup, Refusal, Snapshot, Stack, Step, Table, TerminalId, Token, Values,
    any_token, binding, step,
};
use crate::error::{KeepTable, ParseError, Place};

/// An edge of a graph that recovery has built on the parser's, with the node that it leads from.
/// A list of them holds only live nodes, oldest first, so that equal parses make equal lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    from: NodeId,
    to: NodeId,
    entry: Entry,
    is_top: bool,
}

/// The stacks of some parses. `E` holds entries, and `B` branches.
pub(crate) enum Parses<E, B> {
    /// One stack: so many of the lowest entries of the parser's, and then these.
    One(usize, E),
    /// Several stacks. Without branches, they are the parser's own live parses.
    Several(B),
}

/// What recovery needs of forks. It is a trait so that recovery alone does not link them.
pub(crate) trait Branching {
    /// Whether the parser has several live parses.
    fn is_forked(&self) -> bool;
    /// What `parses` become by `token`, if one of them accepts it.
    fn advance(
        &self,
        parses: Parses<&[Entry], &[Branch]>,
        token: Token,
    ) -> Option<Parses<Vec<Entry>, Box<[Branch]>>>;
}

pub(crate) struct Outlook<'a> {
    table: &'a dyn Table,
    stack: Snapshot<'a>,
    /// The parser's live parses, if it has several.
    graph: Option<Cow<'a, Graph>>,
    scratch: RefCell<(Graph, Agenda)>,
}

impl<'a> Outlook<'a> {
    /// The outlook from a stack that is not forked.
    pub fn of_stack(table: &'a dyn Table, stack: Snapshot<'a>) -> Self {
        let scratch = RefCell::new((Graph::new(), Agenda::new()));
        Self { table, stack, graph: None, scratch }
    }

    pub fn of<V: Values>(table: &'a dyn Table, driver: &'a Driver<V>) -> Self {
        let mut outlook = Self::of_stack(table, driver.stack.snapshot());
        let forks = driver.values.forks().filter(|forks| forks.phase == Phase::Forked);
        outlook.graph = forks.map(|forks| forks.current_graph(table, outlook.stack));
        outlook
    }

    fn ground(&self) -> Ground<'_> {
        Ground { stack: self.stack, graph: self.graph.as_deref() }
    }

    fn check(&self, token: Token, mut limits: Limits) -> Result<(), Refusal> {
        let (graph, agenda) = &mut *self.scratch.borrow_mut();
        graph.start_on(self.ground());
        limits.size = limits.size.saturating_sub(self.ground().graph.map_or(0, Graph::size));
        take(self.table, self.ground(), (graph, agenda), token, limits)
    }

    /// Whether some parse accepts `token`, whatever the parser's limits are.
    pub fn accepts(&self, token: Token) -> bool {
        if self.ground().graph.is_none() {
            match self.stack.try_token(self.table, token) {
                Err(Refusal::Forked) => {}
                verdict => return verdict.is_ok(),
            }
        }
        self.check(token, Limits::NONE).is_ok()
    }

    /// Whether some token of `terminal` is accepted, whatever it has to bring for that.
    pub fn accepts_some(&self, terminal: TerminalId) -> bool {
        any_token(terminal, self.table.brings_binding(terminal), |token| self.accepts(token))
    }

    /// Fills the throwaway graph with `parses`.
    fn load(&self, graph: &mut Graph, parses: Parses<&[Entry], &[Branch]>) {
        let label = Label::Token { is_decision: false };
        graph.start_on(self.ground());
        match parses {
            Parses::One(shared, own) => {
                let push = |to, &entry| graph.add_node(self.ground(), (entry, None), to, label);
                let top = own.iter().fold(NodeId::new(shared - 1), push);
                graph.tops = vec![top];
            }
            Parses::Several([]) => {}
            Parses::Several(branches) => {
                graph.tops.clear();
                let start = graph.mark();
                for &Branch { from, to, entry, is_top } in branches {
                    if from == graph.next_node() {
                        graph.add_node(self.ground(), (entry, None), to, label);
                        graph.tops.extend(is_top.then_some(from));
                    } else {
                        graph.add_edge(from, to, label);
                    }
                }
                graph.refresh(self.ground(), start);
            }
        }
    }

    /// The live part of the throwaway graph.
    fn unload(&self, graph: &Graph) -> Parses<Vec<Entry>, Box<[Branch]>> {
        if let [mut node] = graph.tops[..]
            && graph.footing(self.ground(), node).1
        {
            let mut own = Vec::new();
            while node.index() > self.stack.depth()
                && let Some(descent) = graph.descent(self.ground(), node)
            {
                own.push(graph.entry(self.ground(), node));
                node = descent.to;
            }
            own.reverse();
            return Parses::One(node.index() + 1, own);
        }
        let place = |node: NodeId| node.index().checked_sub(graph.first_node);
        let (mut is_live, mut pending) = (vec![false; graph.nodes.len()], graph.tops.clone());
        while let Some(node) = pending.pop() {
            if let Some(index) = place(node).filter(|&index| !is_live[index]) {
                is_live[index] = true;
                let edges = graph.edges_from(&graph.nodes[index]);
                pending.extend(edges.map(|edge| graph.edge(edge).to));
            }
        }
        let live: Vec<usize> = (0..graph.nodes.len()).filter(|&index| is_live[index]).collect();
        let renumbered = |node| match place(node) {
            Some(index) => NodeId::new(graph.first_node + live.partition_point(|&it| it < index)),
            None => node,
        };
        let branches = live.iter().map(|&index| &graph.nodes[index]).flat_map(|node| {
            graph.edges_from(node).map(|edge| graph.edge(edge)).map(|edge| Branch {
                from: renumbered(edge.from),
                to: renumbered(edge.to),
                entry: node.entry,
                is_top: graph.tops.contains(&edge.from),
            })
        });
        Parses::Several(branches.collect())
    }
}

impl Branching for Outlook<'_> {
    fn is_forked(&self) -> bool {
        self.ground().graph.is_some()
    }

    fn advance(
        &self,
        parses: Parses<&[Entry], &[Branch]>,
        token: Token,
    ) -> Option<Parses<Vec<Entry>, Box<[Branch]>>> {
        let (graph, agenda) = &mut *self.scratch.borrow_mut();
        self.load(graph, parses);
        take(self.table, self.ground(), (graph, agenda), token, Limits::NONE).ok()?;
        Some(self.unload(graph))
    }
}

/// The one copy of a level that all questions share.
#[inline(never)]
fn take(
    table: &dyn Table,
    ground: Ground<'_>,
    (graph, agenda): (&mut Graph, &mut Agenda),
    token: Token,
    limits: Limits,
) -> Result<(), Refusal> {
    Level::new(table, ground, graph, agenda).take(token, limits)
}

/// Makes the graph of the tokens that lanes have taken.
fn read_again<T>(
    table: &dyn Table,
    stack: Snapshot<'_>,
    (graph, agenda): (&mut Graph, &mut Agenda),
    held: &VecDeque<Held<T>>,
) {
    let ground = Ground::of(stack);
    graph.start_on(ground);
    for held in held {
        let taken = take(table, ground, (graph, agenda), held.token, Limits::NONE);
        debug_assert_eq!(taken, Ok(()), "the graph takes what lanes have taken");
    }
}

impl<T> Forks<T> {
    /// Hands the live parses over to the graph, if they are in lanes.
    pub(super) fn leave_lanes(&mut self, table: &dyn Table, stack: Snapshot<'_>) {
        if self.lanes.count() > 0 {
            self.lanes.clear();
            read_again(table, stack, (&mut self.graph, &mut self.agenda), &self.held);
        }
    }

    /// The graph of the live parses. It is made for the occasion if they are in lanes.
    fn current_graph(&self, table: &dyn Table, stack: Snapshot<'_>) -> Cow<'_, Graph> {
        if self.lanes.count() == 0 {
            return Cow::Borrowed(&self.graph);
        }
        let mut graph = Graph::new();
        read_again(table, stack, (&mut graph, &mut Agenda::new()), &self.held);
        Cow::Owned(graph)
    }

    /// Answers the lexer on the parser's own lanes or graph, which needs no allocation.
    #[inline(never)]
    pub(crate) fn accepts(
        &mut self,
        table: &impl Table,
        stack: Snapshot<'_>,
        token: Token,
    ) -> bool {
        if self.phase == Phase::Single {
            self.lanes.start_on(stack);
        }
        if self.lanes.count() > 0
            && let Some(is_accepted) = self.lanes.accepts(table, stack, token)
        {
            return is_accepted;
        }
        self.leave_lanes(table, stack);
        Level::new(table, Ground::of(stack), &mut self.graph, &mut self.agenda).accepts(token)
    }

    /// What `stack` would become if the parse that ranks first were kept. No action runs.
    fn first_stack(&self, table: &dyn Table, stack: Snapshot<'_>) -> Stack {
        let mut script = Script::new();
        script.write_first(table, &self.current_graph(table, stack));
        let mut stack = Stack::copy_of(stack);
        stack.end = self.end;
        let mut open = stack.open();
        for held in &self.held {
            let mut is_shifted = false;
            while !is_shifted || table.immediate(open.top).is_some() {
                let listed = step(table, |distance| open.below(distance), held.token).ok();
                match listed.or_else(|| script.decisions.pop_front()) {
                    Some(Step::Reduce(production)) => {
                        let carried = binding(table.carried(production), |at| open.below(at));
                        open.reduce(table.length(production));
                        open.set_binding(carried);
                        open.set_state(table.goto(open.under, table.rule(production)));
                    }
                    Some(Step::Shift(state)) => {
                        open.shift(Entry { state, binding: held.token.binding }, &held.range);
                        is_shifted = true;
                    }
                    Some(Step::Accept) | None => break,
                }
            }
        }
        open.close();
        stack
    }
}

impl<V: Values> Driver<V> {
    /// Whether some parse would take `token`, within the parser's limits.
    pub(crate) fn check_forked(&self, token: Token) -> Result<(), Refusal> {
        let size = self.values.forks().map_or(0, |forks| forks.max_size);
        Outlook::of(&*self.values.table(), self)
            .check(token, Limits { depth: self.max_depth, size })
    }

    /// The declared terminals that some parse accepts.
    pub(crate) fn expected_by_any(&self) -> Vec<TerminalId> {
        let table: &dyn Table = &*self.values.table();
        let outlook = Outlook::of(table, self);
        table.declared_terminals().filter(|&terminal| outlook.accepts_some(terminal)).collect()
    }

    /// The stack of the parse that ranks first, if there are several.
    pub(crate) fn first_stack(&self) -> Option<Stack> {
        let forks = self.values.forks().filter(|forks| forks.phase == Phase::Forked)?;
        Some(forks.first_stack(&*self.values.table(), self.stack.snapshot()))
    }

    /// An error that describes the parse that ranks first, and expects what any parse would take.
    pub(crate) fn error_of_all(&self, why: Refusal, found: TerminalId, place: Place) -> ParseError {
        let table: &dyn Table = &*self.values.table();
        if let (Refusal::TooForked, Some(forks)) = (why, self.values.forks()) {
            return ParseError::too_forked(table, forks.max_size, found, place);
        }
        let is_described = matches!(why, Refusal::Unexpected | Refusal::NonAssociative);
        let first = is_described.then(|| self.first_stack()).flatten();
        let stack = first.as_ref().unwrap_or(&self.stack).snapshot();
        let outlook = Outlook::of(table, self);
        let accepts = |terminal| outlook.accepts_some(terminal);
        let mut error =
            ParseError::refused(table, (stack, Some(&accepts)), self.max_depth, why, found, place);
        error.keep_parser(self.values.table().keep(), stack);
        error
    }
}
