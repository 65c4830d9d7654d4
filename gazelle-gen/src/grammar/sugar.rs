//! The helper rules that sugar stands for.
//!
//! | Sugar | Its alternatives |
//! |---|---|
//! | `x?` | nothing, or `x` |
//! | `x*` | nothing, or `x* x` |
//! | `x+` | `x`, or `x+ x` |
//! | `x % s` | `x`, or `(x % s) s x` |
//! | `x* % s` | nothing, or `(x % s)` |
//! | `x %% s` | `(x % s)`, or `(x % s) s` |
//! | `x* %% s` | nothing, `(x % s)`, or `(x % s) s` |
//! | `(x y)` | `x y` |
//!
//! Lists recurse on the left, so that the parser's stack stays shallow however long they are.

use super::fields::Prefix;
use super::names::upper_camel;
use super::{Alternative, Build, Grammar, Rule, RuleId, RuleKind, Symbol, ValueType};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// One piece of sugar. Equal pieces share a rule.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sugar {
    pub kind: RuleKind,
    /// The positions in a group that are marked `_:`.
    pub dropped: Vec<usize>,
}

impl From<RuleKind> for Sugar {
    fn from(kind: RuleKind) -> Self {
        Self { kind, dropped: Vec::new() }
    }
}

/// The helper rule, without its alternatives and its type.
pub(super) fn header(grammar: &Grammar, Sugar { kind, dropped }: &Sugar, span: Span) -> Rule {
    let separated = |item, operator, separator| {
        format!("({}{operator}{})", operand(grammar, item), operand(grammar, separator))
    };
    let (name, stem) = match *kind {
        RuleKind::Optional(item) => (operand(grammar, item) + "?", stem(grammar, item)),
        RuleKind::Star(item) => (operand(grammar, item) + "*", stem(grammar, item)),
        RuleKind::Plus(item) => (operand(grammar, item) + "+", stem(grammar, item)),
        RuleKind::Separated(item, by) => (separated(item, " % ", by), stem(grammar, item)),
        RuleKind::List(item, by, form) => {
            (separated(item, form.operator(), by), stem(grammar, item))
        }
        RuleKind::Group(ref symbols) => {
            let mut words: Vec<String> =
                symbols.iter().map(|&it| grammar.show(it).into()).collect();
            dropped.iter().for_each(|&position| words[position].insert_str(0, "_:"));
            (
                format!("({})", words.join(" ")),
                symbols.iter().map(|&symbol| stem(grammar, symbol)).collect(),
            )
        }
        RuleKind::Written | RuleKind::Goal => Default::default(),
    };
    Rule::new(name, stem, span, kind.clone(), None)
}

/// The symbols whose types make up the type of a helper rule.
pub(super) fn operands(grammar: &Grammar, rule: &Rule) -> Vec<Symbol> {
    match rule.kind {
        RuleKind::Optional(item)
        | RuleKind::Star(item)
        | RuleKind::Plus(item)
        | RuleKind::Separated(item, _)
        | RuleKind::List(item, ..) => vec![item],
        RuleKind::Group(_) => {
            let sequence = &grammar.alternatives[rule.alternatives[0]];
            sequence.kept_symbols().map(|(_, symbol)| symbol).collect()
        }
        RuleKind::Written | RuleKind::Goal => Vec::new(),
    }
}

/// The type of a helper rule, once those of its [`operands`] are known.
pub(super) fn value(grammar: &Grammar, rule: &Rule) -> Result<Option<ValueType>, Diagnostic> {
    let mut values = grammar.values(&operands(grammar, rule));
    if values.len() > limits::GROUP_VALUES {
        let error = Diagnostic::error(format!(
            "this group has more values than the limit of {}",
            limits::GROUP_VALUES
        ));
        return Err(error.at(rule.span).help("give it a rule of its own"));
    }
    let inner = if values.len() > 1 { Some(ValueType::Tuple(values)) } else { values.pop() };
    Ok(match rule.kind {
        RuleKind::Group(_) | RuleKind::Written | RuleKind::Goal => inner,
        RuleKind::Optional(_) => {
            Some(inner.map(Box::new).map_or(ValueType::Bool, ValueType::Option))
        }
        RuleKind::Star(_) | RuleKind::Plus(_) | RuleKind::Separated(..) | RuleKind::List(..) => {
            Some(inner.map(Box::new).map_or(ValueType::Count, ValueType::Vec))
        }
    })
}

/// An alternative of a helper rule, before the rule has an id.
pub(super) struct Draft {
    symbols: Vec<Symbol>,
    build: Build,
    dropped: Vec<usize>,
}

impl Draft {
    fn new(symbols: &[Symbol], build: Build, dropped: &[usize]) -> Self {
        Self { symbols: symbols.into(), build, dropped: dropped.into() }
    }

    pub fn finish(self, rule: RuleId, span: Span) -> Alternative {
        let prefixes = self.dropped.iter().map(|&position| Prefix::dropping(position, span));
        Alternative {
            prefixes: prefixes.collect(),
            ..Alternative::new(rule, self.symbols, span, self.build)
        }
    }
}

/// The alternatives of a helper rule. `list` is the rule itself or, for a [`RuleKind::List`], the
/// rule for `item % separator`.
pub(super) fn alternatives(Sugar { kind, dropped }: &Sugar, list: RuleId) -> Vec<Draft> {
    let list = Symbol::Rule(list);
    let plain = |symbols: &[Symbol], build| Draft::new(symbols, build, &[]);
    match *kind {
        RuleKind::Optional(item) => vec![plain(&[], Build::Absent), plain(&[item], Build::Present)],
        RuleKind::Star(item) => {
            vec![plain(&[], Build::EmptyList), plain(&[list, item], Build::NextItem)]
        }
        RuleKind::Plus(item) => {
            vec![plain(&[item], Build::FirstItem), plain(&[list, item], Build::NextItem)]
        }
        RuleKind::Separated(item, separator) => vec![
            plain(&[item], Build::FirstItem),
            Draft::new(&[list, separator, item], Build::NextItem, &[1]),
        ],
        RuleKind::List(_, separator, form) => {
            let empty = form.allows_empty().then(|| plain(&[], Build::EmptyList));
            let trailing =
                form.allows_trailing().then(|| Draft::new(&[list, separator], Build::Gather, &[1]));
            [empty, Some(plain(&[list], Build::Gather)), trailing].into_iter().flatten().collect()
        }
        RuleKind::Group(ref symbols) => vec![Draft::new(symbols, Build::Gather, dropped)],
        RuleKind::Written | RuleKind::Goal => Vec::new(),
    }
}

/// The alternatives that replace `x*` where it is written out: nothing, or `plus`, which is `x+`.
pub(super) fn written_out_star(plus: RuleId) -> Vec<Draft> {
    vec![
        Draft::new(&[], Build::EmptyList, &[]),
        Draft::new(&[Symbol::Rule(plus)], Build::Gather, &[]),
    ]
}

/// What a symbol adds to the name of a variant that has no label.
pub(super) fn stem(grammar: &Grammar, symbol: Symbol) -> String {
    match symbol {
        Symbol::Terminal(terminal) => upper_camel(&grammar.terminals[terminal].name),
        Symbol::Rule(rule) => grammar.rules[rule].stem.clone(),
    }
}

/// A symbol as it is shown beside an operator, with parentheses if it ends in an operator itself.
fn operand(grammar: &Grammar, symbol: Symbol) -> String {
    let shown = grammar.show(symbol);
    match symbol {
        Symbol::Rule(_) if shown.ends_with(['?', '*', '+']) => format!("({shown})"),
        _ => shown.into(),
    }
}
