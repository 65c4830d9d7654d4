//! Puts a set of expected terminals into a few words.
//!
//! After `f(a` in Lua, 30 terminals may come. A reader needs three: `')', ',' or an operator`. To get
//! there, each terminal is given a [`Role`] by the item that wants it. Rules with display names
//! stand for the terminals with which they begin, and many operators become "an operator".

use alloc::{format, string::String, vec, vec::Vec};

use super::names::{OPERATOR, one_of};
use super::scene::{Scene, as_rule, as_terminal};
use crate::engine::{Lookup, RuleId, Symbol, TerminalId};
use crate::error::{Item, Spelling, without_article};

/// The most that a title lists. A longer list gives its last place to the number of the others.
const LISTED: usize = 5;
/// Up to so many operators are listed one by one.
const FEW_OPERATORS: usize = 2;
/// A rule that has no display name is named only in place of at least so many terminals.
const WIDE_RULE: usize = 4;

/// Why a symbol may come next. A list is in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It closes a bracket or a block.
    Closer,
    /// What is being read cannot end without it, or without one of its like.
    Required,
    Separator,
    /// It is optional, and has a noun for a name, as "a statement" does.
    Phrase,
    Operator,
    Other,
    /// It makes more of an operand, as the `(` of a call does.
    Suffix,
    End,
}

pub(super) struct Mention {
    pub words: String,
    pub role: Role,
    /// The terminals that it stands for.
    pub terminals: Vec<TerminalId>,
    /// Whether the title lists it.
    pub is_listed: bool,
}

pub(super) struct Expected(pub Vec<Mention>);

/// A symbol that may come next.
#[derive(Clone, Copy)]
struct Lead {
    symbol: Symbol,
    role: Role,
    /// The index of the frame that wants it. Lower ones bind tighter.
    frame: usize,
}

impl Expected {
    pub fn new(scene: Scene<'_>, terminals: &[TerminalId]) -> Self {
        let mut is_expected = vec![false; scene.table.terminal_count()];
        terminals.iter().for_each(|terminal| is_expected[terminal.index()] = true);
        let wording = Wording { scene, is_expected, direct: direct_leads(scene) };
        // The name of a rule is the author's word, and may mean nothing to a user.
        let plain = wording.mentions(false);
        if plain.listed().count() < LISTED {
            return plain;
        }
        let with_rules = wording.mentions(true);
        if with_rules.listed().count() + 1 < plain.listed().count() { with_rules } else { plain }
    }

    pub fn listed(&self) -> impl Iterator<Item = &Mention> {
        self.0.iter().filter(|mention| mention.is_listed)
    }

    /// Leaves out of the title what is allowed here, but is seldom what the writer forgot.
    fn shorten(&mut self, scene: Scene<'_>) {
        let is_line_break = |it: &Mention| scene.is_line_break(it.terminals[0]);
        let mut closers =
            self.0.iter().filter(|it| it.role == Role::Closer).map(|it| it.terminals[0]);
        if let Some(closer) = closers.find(|&it| scene.opening_bracket(it).is_some()) {
            self.unlist(|it| is_line_break(it) && scene.fits(&[it.terminals[0], closer]));
        }
        if self.listed().count() > LISTED - 2 {
            self.unlist(|it| it.role == Role::Suffix);
        }
        // A statement that is complete can often go on in many ways, none of them likelier than the rest.
        if self.listed().count() > LISTED
            && self.listed().any(is_line_break)
            && self.listed().any(|it| it.words == OPERATOR)
        {
            self.unlist(|it| it.words != OPERATOR && it.role != Role::Closer && !is_line_break(it));
        }
    }

    fn unlist(&mut self, is_dull: impl Fn(&Mention) -> bool) {
        if !self.listed().all(&is_dull) {
            self.0.iter_mut().for_each(|mention| mention.is_listed &= !is_dull(mention));
        }
    }

    pub fn role(&self, terminal: TerminalId) -> Option<Role> {
        self.0.iter().find(|mention| mention.terminals.contains(&terminal)).map(|it| it.role)
    }

    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.0.iter().flat_map(|mention| mention.terminals.iter().copied())
    }

    /// The list in words, unless it is empty.
    pub fn words(&self) -> Option<String> {
        let mut words: Vec<&str> = self.listed().flat_map(|it| nouns(&it.words)).collect();
        let more;
        if words.len() > LISTED {
            more = format!("one of {} more", words.len() - (LISTED - 1));
            words.splice(LISTED - 1.., [more.as_str()]);
        }
        (!words.is_empty()).then(|| one_of(&words))
    }
}

/// The parts of a display name such as "a key or a header".
fn nouns(words: &str) -> Vec<&str> {
    let parts: Vec<&str> = words.split(" or ").collect();
    if parts.iter().all(|&part| without_article(part) != part) { parts } else { vec![words] }
}

/// The symbols that stand after the dots of the frames' items.
fn direct_leads(scene: Scene<'_>) -> Vec<Lead> {
    let mut leads = Vec::new();
    for (frame, state) in scene.frames().into_iter().map(|frame| frame.state).enumerate() {
        let may_end = scene.table.items(state).any(|item| scene.is_finished(item));
        let suffixes: Vec<Item> =
            scene.table.items(state).filter(|&it| is_suffix(scene, it)).collect();
        for item in scene.table.items(state) {
            // A rule for what can be assigned to repeats some suffixes of the rule for expressions.
            let is_suffix =
                suffixes.iter().any(|&it| scene.table.rest(it).eq(scene.table.rest(item)));
            for (position, symbol) in (item.dot..).zip(scene.leading(item)) {
                let role = if is_infix(scene, item) {
                    Role::Operator
                } else if is_suffix {
                    Role::Suffix
                } else if scene.ends_block(item.production, position) {
                    Role::Closer
                } else if may_end || scene.is_nullable(symbol) || extends(scene, item) {
                    Role::Other
                } else {
                    Role::Required
                };
                leads.push(Lead { symbol, role, frame });
            }
        }
    }
    leads
}

/// Whether `item` has read only the rule that it belongs to, as in `list • "," item`.
fn extends(scene: Scene<'_>, item: Item) -> bool {
    let own = Symbol::Rule(scene.table.rule(item.production));
    item.dot == 1 && scene.table.symbol(item.production, 0) == own
}

/// Whether `item` stands before the operator of a recursive rule, as in `sum • "+" product`.
fn is_infix(scene: Scene<'_>, item: Item) -> bool {
    let (rule, length) = (scene.table.rule(item.production), scene.table.length(item.production));
    if item.dot != 1 || length < 3 || scene.table.is_helper(rule) {
        return false;
    }
    let [left, middle, right] =
        [0, 1, length - 1].map(|at| scene.table.symbol(item.production, at));
    let starts =
        as_rule(middle).map_or_else(|| Vec::from_iter(as_terminal(middle)), |it| scene.first(it));
    let is_punctuation = (starts.into_iter())
        .all(|it| scene.is_separator(it) || matches!(scene.literal(it), Some("." | ":" | "=")));
    matches!((left, right), (Symbol::Rule(left), Symbol::Rule(right)) if left == rule || right == rule)
        && !is_punctuation
        && !scene.is_nullable(middle)
}

/// Whether the rest of `item` can follow an operand and make another, as in `call = value • "(" ")"`.
/// An `inline` rule may have put several symbols in the operand's place.
fn is_suffix(scene: Scene<'_>, item: Item) -> bool {
    let (table, rule) = (scene.table, scene.table.rule(item.production));
    let Some(next) = table.rest(item).next().filter(|_| item.dot > 0) else { return false };
    let is_list = match next {
        Symbol::Terminal(terminal) => scene.is_separator(terminal),
        Symbol::Rule(_) => table.is_nullable(rule) || table.first_items(rule).count() <= 2,
    };
    let extends_operand = |other: Item| {
        let operand = table.rest(other).next().and_then(as_rule);
        table.rest(other).skip(1).eq(table.rest(item))
            && operand.is_some_and(|it| {
                if it == rule { !is_list } else { scene.can_begin_with(it, rule) }
            })
    };
    !table.is_helper(rule) && table.first_items(rule).any(extends_operand)
}

struct Wording<'a> {
    scene: Scene<'a>,
    /// By terminal.
    is_expected: Vec<bool>,
    direct: Vec<Lead>,
}

impl Wording<'_> {
    /// Mentions that between them stand for the expected terminals, each once.
    fn mentions(&self, names_any_rule: bool) -> Expected {
        let scene = self.scene;
        let mut leads = self.expanded(names_any_rule);
        let is_operator = |(lead, _): &&(Lead, _)| lead.role == Role::Operator;
        let mut operators: Vec<String> =
            leads.iter().filter(is_operator).map(|(lead, _)| scene.mention(lead.symbol)).collect();
        operators.sort();
        operators.dedup();
        let merges = operators.len() > FEW_OPERATORS || operators.iter().any(|it| it == OPERATOR);
        // What binds tighter than an operator, such as a call or an index, counts as one too.
        let loosest = leads.iter().filter(is_operator).map(|(lead, _)| lead.frame).max();
        for (lead, _) in leads.iter_mut().filter(|_| merges) {
            let is_optional = matches!(lead.role, Role::Phrase | Role::Other);
            if lead.role == Role::Suffix || is_optional && Some(lead.frame) < loosest {
                lead.role = Role::Operator;
            }
        }

        // A terminal goes to the first lead that has it. Wide rules come first, so that they stand
        // for as much as they can.
        let mut order: Vec<usize> = (0..leads.len()).collect();
        order.sort_by_key(|&index| {
            let (lead, terminals) = &leads[index];
            (
                matches!(lead.role, Role::Operator | Role::Suffix),
                core::cmp::Reverse(terminals.len()),
                lead.role,
            )
        });
        let mut unsaid = self.is_expected.clone();
        for index in order {
            leads[index].1.retain(|terminal| core::mem::take(&mut unsaid[terminal.index()]));
        }

        leads.retain(|(_, terminals)| !terminals.is_empty());
        leads.sort_by_key(|(lead, _)| lead.role);
        let mut mentions: Vec<Mention> = Vec::new();
        for (Lead { symbol, role, .. }, terminals) in leads {
            let words = if merges && role == Role::Operator {
                OPERATOR.into()
            } else {
                scene.mention(symbol)
            };
            // Where a line may end, it goes without saying that the input may.
            let is_same = |known: &&mut Mention| {
                known.words == words
                    || role == Role::End
                        && known.terminals.iter().all(|&it| scene.is_line_break(it))
            };
            match mentions.iter_mut().find(is_same) {
                Some(known) => known.terminals.extend(terminals),
                None => mentions.push(Mention { words, role, terminals, is_listed: true }),
            }
        }
        let mut expected = Expected(mentions);
        expected.shorten(scene);
        expected
    }

    /// The direct leads with their terminals, where each rule that cannot be named is replaced with
    /// the symbols that it begins with.
    fn expanded(&self, names_any_rule: bool) -> Vec<(Lead, Vec<TerminalId>)> {
        let (scene, table) = (self.scene, self.scene.table);
        // The frames do not reach every expected terminal if the stack was cut, or was one of several.
        let all = table.declared_terminals().chain([TerminalId::END]).map(Symbol::Terminal);
        let others = all.map(|symbol| Lead { symbol, role: Role::End, frame: usize::MAX });
        let mut pending: Vec<Lead> = self.direct.iter().copied().chain(others).collect();
        pending.reverse();
        // By symbol, a bit for each role in which it has been met.
        let mut met = vec![0_u8; table.terminal_count() + table.rule_count()];
        let mut leads = Vec::new();
        while let Some(lead) = pending.pop() {
            let (roles, bit) = (&mut met[table.symbol_number(lead.symbol)], 1 << lead.role as u8);
            if *roles & bit != 0 || lead.role == Role::End && *roles != 0 {
                continue;
            }
            *roles |= bit;
            match lead.symbol {
                Symbol::Terminal(terminal) if self.is_expected[terminal.index()] => {
                    leads.push((
                        Lead { role: self.role(terminal, lead.role), ..lead },
                        vec![terminal],
                    ));
                }
                Symbol::Terminal(_) => {}
                Symbol::Rule(rule) => match self.named(rule, names_any_rule) {
                    Some(first) => {
                        first.iter().for_each(|it| met[it.index()] |= 1 << Role::End as u8);
                        let role = if lead.role == Role::Other { Role::Phrase } else { lead.role };
                        leads.push((Lead { role, ..lead }, first));
                    }
                    None => {
                        let before = pending.len();
                        let inner = table.first_items(rule).flat_map(|item| scene.leading(item));
                        pending.extend(inner.map(|symbol| Lead { symbol, ..lead }));
                        pending[before..].reverse();
                    }
                },
            }
        }
        leads
    }

    /// The terminals that `rule` stands for, if it is to be named.
    fn named(&self, rule: RuleId, names_any_rule: bool) -> Option<Vec<TerminalId>> {
        let (scene, symbol) = (self.scene, Symbol::Rule(rule));
        let is_given = scene.given_name(symbol).is_some();
        let is_template = scene.table.spell(symbol, Spelling::Name).contains('<');
        if scene.table.is_helper(rule) || !is_given && (!names_any_rule || is_template) {
            return None;
        }
        let first = scene.first(rule);
        let is_wide = first.len() >= if is_given { 1 } else { WIDE_RULE };
        (is_wide && first.iter().all(|terminal| self.is_expected[terminal.index()]))
            .then_some(first)
    }

    /// The role of a terminal, given the role that its item suggests.
    fn role(&self, terminal: TerminalId, suggested: Role) -> Role {
        let scene = self.scene;
        match suggested {
            _ if terminal == TerminalId::END => Role::End,
            _ if scene.opening_bracket(terminal).is_some() => Role::Closer,
            _ if scene.is_separator(terminal) => Role::Separator,
            Role::Closer | Role::Required | Role::Operator | Role::Suffix => suggested,
            _ if scene.looks_like_operator(terminal) => Role::Operator,
            _ if scene.literal(terminal).is_none() => Role::Phrase,
            _ => Role::Other,
        }
    }
}
