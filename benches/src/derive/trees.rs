//! A grammar with patterns, for LALRPOP with logos. Both sides build the same boxed enums.

use gazelle_gen::diagnostic::Source;
use gazelle_gen::grammar::{Grammar, Rule, RuleId, RuleKind, Symbol, TerminalId};
use gazelle_gen::syntax::{self, PatternKind};

fn camel(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..].to_lowercase()).collect()
}

/// A grammar whose rules have a node type each, and in which nothing is `inline` or passed on.
pub struct Textual<'a>(pub &'a Grammar);

impl Textual<'_> {
    fn terminals(&self) -> impl Iterator<Item = (TerminalId, &gazelle_gen::grammar::Terminal)> {
        self.0.terminals().iter().skip(2)
    }

    fn rules(&self, wanted: impl Fn(&RuleKind) -> bool) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.0
            .rules()
            .iter()
            .filter(move |(_, rule)| rule.productions().len() > 0 && wanted(&rule.kind))
    }

    fn type_of(&self, symbol: Symbol) -> Option<String> {
        let rule = match symbol {
            Symbol::Terminal(terminal) => {
                return self.0.terminals()[terminal].has_value.then(|| "&'t str".into());
            }
            Symbol::Rule(rule) => &self.0.rules()[rule],
        };
        Some(match rule.kind {
            RuleKind::Optional(item) => {
                self.type_of(item).map_or("bool".into(), |item| format!("Option<{item}>"))
            }
            RuleKind::Star(item) | RuleKind::Plus(item) | RuleKind::Separated(item, _) => {
                format!("Vec<{}>", self.type_of(item)?)
            }
            _ if self.has_fields(rule) => format!("Box<{}<'t>>", camel(&rule.name)),
            _ => camel(&rule.name),
        })
    }

    fn has_fields(&self, rule: &Rule) -> bool {
        let has_value = |&symbol: &Symbol| !matches!(symbol, Symbol::Terminal(terminal) if !self.0.terminals()[terminal].has_value);
        rule.alternatives.iter().any(|&id| self.0.alternatives()[id].symbols.iter().any(has_value))
    }

    /// `Boxed`, the actions for Gazelle's module `parser`.
    pub fn boxed_types(&self) -> String {
        let valued = || {
            self.terminals()
                .filter(|(_, terminal)| terminal.has_value)
                .map(|(_, terminal)| &terminal.name)
        };
        let terminals: String =
            valued().map(|name| format!("type {} = &'t str; ", camel(name))).collect();
        let methods: String = valued().map(|name| format!("fn {}(&mut self, text: &'t str) -> Result<&'t str, Self::Error> {{ Ok(text) }} ", name.to_lowercase())).collect();
        let node = |(_, rule): (_, &Rule)| {
            let name = camel(&rule.name);
            if self.has_fields(rule) {
                format!("type {name} = Box<parser::{name}<Self>>; ")
            } else {
                format!("type {name} = parser::{name}; ")
            }
        };
        let nodes: String = self.rules(|kind| *kind == RuleKind::Written).map(node).collect();
        format!(
            "#[derive(Default)] pub struct Boxed<'t>(core::marker::PhantomData<&'t str>);
            impl<'t> parser::Types for Boxed<'t> {{ type Error = gazelle_runtime::ParseError; {terminals}{nodes} }}
            impl<'t> parser::Lex<'t> for Boxed<'t> {{ {methods} }}\n"
        )
    }

    /// `Token`, for logos, and the enums of the tree.
    pub fn token_and_nodes(&self, source: &Source) -> String {
        let skips: String = syntax::parse(source)
            .unwrap()
            .skips
            .iter()
            .map(|skip| format!("#[logos(skip({:?}, allow_greedy = true))] ", skip.text))
            .collect();
        let token = |(id, terminal): (TerminalId, &gazelle_gen::grammar::Terminal)| {
            let pattern = terminal.pattern.as_ref().unwrap();
            let attribute = if pattern.kind == PatternKind::Regex { "regex" } else { "token" };
            format!(
                "#[{attribute}({:?})] T{}{}, ",
                pattern.text,
                id.index(),
                if terminal.has_value { "(&'t str)" } else { "" }
            )
        };
        let node = |(_, rule): (_, &Rule)| {
            let variants = rule.alternatives.iter().map(|&id| {
                let alternative = &self.0.alternatives()[id];
                let fields: Vec<String> =
                    alternative.symbols.iter().filter_map(|&symbol| self.type_of(symbol)).collect();
                camel(&alternative.label)
                    + &if fields.is_empty() {
                        ", ".into()
                    } else {
                        format!("({}), ", fields.join(", "))
                    }
            });
            format!(
                "#[derive(Debug)] pub enum {}{} {{ {} }}\n",
                camel(&rule.name),
                if self.has_fields(rule) { "<'t>" } else { "" },
                variants.collect::<String>()
            )
        };
        let (tokens, nodes): (String, String) = (
            self.terminals().map(token).collect(),
            self.rules(|kind| *kind == RuleKind::Written).map(node).collect(),
        );
        format!(
            "#[derive(Clone, Debug, logos::Logos)] {skips}pub enum Token<'t> {{ {tokens} }}\n{nodes}"
        )
    }

    /// The LALRPOP grammar, with `StartParser`. Without `builds`, every value is `()`.
    pub fn lalrpop(&self, builds: bool) -> String {
        let name = |symbol| match symbol {
            Symbol::Terminal(terminal) => format!("T{}", terminal.index()),
            Symbol::Rule(rule) => format!("N{}", rule.index()),
        };
        let type_of =
            |rule| if builds { self.type_of(Symbol::Rule(rule)).unwrap() } else { "()".into() };
        let rule = |(id, rule): (RuleId, &Rule)| {
            let alternatives = rule.alternatives.iter().map(|&alternative| {
                let alternative = &self.0.alternatives()[alternative];
                let mut values = Vec::new();
                let mut bound = |&symbol: &Symbol| {
                    let variable = (builds && self.type_of(symbol).is_some())
                        .then(|| format!("v{}", values.len()));
                    values.extend(variable.clone());
                    variable
                        .map_or(name(symbol), |variable| format!("<{variable}:{}>", name(symbol)))
                };
                let symbols: Vec<String> = alternative.symbols.iter().map(&mut bound).collect();
                let variant = || {
                    format!(
                        "{}::{}{}",
                        camel(&rule.name),
                        camel(&alternative.label),
                        if values.is_empty() {
                            String::new()
                        } else {
                            format!("({})", values.join(", "))
                        }
                    )
                };
                let action = match (&rule.kind, symbols.len(), values.len()) {
                    _ if !builds => "()".into(),
                    (RuleKind::Written, ..) if self.has_fields(rule) => {
                        format!("Box::new({})", variant())
                    }
                    (RuleKind::Written, ..) => variant(),
                    (RuleKind::Optional(_), length, _) if type_of(id) == "bool" => {
                        (length > 0).to_string()
                    }
                    (RuleKind::Optional(_), 0, _) => "None".into(),
                    (RuleKind::Optional(_), ..) => "Some(v0)".into(),
                    (_, _, 0) => "Vec::new()".into(),
                    (_, _, 1) => "{ let mut list = Vec::new(); list.push(v0); list }".into(),
                    _ => "{ let mut list = v0; list.push(v1); list }".to_string(),
                };
                format!("{} => {action}, ", symbols.join(" "))
            });
            format!(
                "N{}: {} = {{ {} }};\n",
                id.index(),
                type_of(id),
                alternatives.collect::<String>()
            )
        };
        let rules: String = self.rules(|kind| *kind != RuleKind::Goal).map(rule).collect();
        let tokens: String = self
            .terminals()
            .map(|(id, terminal)| {
                format!(
                    "T{0} => Token::T{0}{1}, ",
                    id.index(),
                    if terminal.has_value { "(<&'t str>)" } else { "" }
                )
            })
            .collect();
        let start = self.0.starts()[0].rule;
        format!(
            "use super::*;\ngrammar<'t>;\nextern {{ type Location = usize; type Error = (); enum Token<'t> {{ {tokens} }} }}\npub Start: {} = N{};\n{rules}",
            type_of(start),
            start.index()
        )
    }
}
