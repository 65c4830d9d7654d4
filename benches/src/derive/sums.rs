//! Plain productions over tokens without values. Each action is 1 plus the sum of its children, so
//! the result is the number of reductions.

use gazelle_gen::grammar::{Grammar, RuleKind, Symbol};

/// A grammar without sugar, in which terminals are `T2`, `T3`, … and rules are `n0`, `n1`, ….
pub struct Plain {
    terminals: Vec<usize>,
    start: usize,
    rules: Vec<(usize, Vec<Vec<Symbol>>)>,
}

fn name(symbol: Symbol) -> String {
    match symbol {
        Symbol::Terminal(terminal) => format!("T{}", terminal.index()),
        Symbol::Rule(rule) => format!("n{}", rule.index()),
    }
}

/// The positions of the symbols that have values.
fn children(symbols: &[Symbol]) -> impl Iterator<Item = usize> {
    (0..symbols.len()).filter(|&position| matches!(symbols[position], Symbol::Rule(_)))
}

fn sum(symbols: &[Symbol], child: impl Fn(usize) -> String) -> String {
    children(symbols).fold("1".into(), |sum, position| format!("{sum} + {}", child(position)))
}

impl Plain {
    /// The productions of `grammar`, which must need no precedence.
    pub fn new(grammar: &Grammar) -> Self {
        let rules = grammar
            .rules()
            .iter()
            .filter(|(_, rule)| rule.kind != RuleKind::Goal && rule.productions().len() > 0);
        let rules = rules.map(|(id, rule)| {
            (
                id.index(),
                rule.productions().map(|id| grammar.productions()[id].symbols.clone()).collect(),
            )
        });
        Self {
            terminals: (2..grammar.terminals().len()).collect(),
            start: grammar.starts()[0].rule.index(),
            rules: rules.collect(),
        }
    }

    fn each_terminal(&self, text: impl Fn(usize) -> String) -> String {
        self.terminals.iter().copied().map(text).collect()
    }

    fn each_rule(
        &self,
        between: &str,
        alternative: impl Fn(usize, usize, &[Symbol]) -> String,
        rule: impl Fn(usize, String) -> String,
    ) -> String {
        let text = |(id, alternatives): &(usize, Vec<Vec<Symbol>>)| {
            let alternatives = alternatives
                .iter()
                .enumerate()
                .map(|(index, symbols)| alternative(*id, index, symbols));
            rule(*id, alternatives.collect::<Vec<_>>().join(between))
        };
        self.rules.iter().map(text).collect()
    }

    fn spelled(symbols: &[Symbol], empty: &str) -> String {
        if symbols.is_empty() {
            empty.into()
        } else {
            symbols.iter().copied().map(name).collect::<Vec<_>>().join(" ")
        }
    }

    /// For Gazelle and gazelle-parser.
    pub fn gzl(&self) -> String {
        let terminals = self.each_terminal(|id| format!("T{id},"));
        let rules = self.each_rule(
            " | ",
            |_, index, symbols| format!("{} => a{index}", Self::spelled(symbols, "_")),
            |id, all| format!("n{id} = {all};\n"),
        );
        format!(
            "start n{};\nterminals {{ {} }}\n{rules}",
            self.start,
            terminals.trim_end_matches(',')
        )
    }

    /// `Sum`, the actions for the module `parser` of Gazelle or, with `gazelle` for `runtime`, of
    /// gazelle-parser; and `parse`, which runs a new parser on terminal numbers.
    pub fn actions(&self, runtime: &str) -> String {
        let (error, phantom) = if runtime == "gazelle" {
            ("core::convert::Infallible", "_ => unreachable!(),")
        } else {
            ("gazelle_runtime::ParseError", "")
        };
        let arm = |id, index, symbols: &[Symbol]| {
            let fields: Vec<String> =
                children(symbols).map(|position| format!("v{position}")).collect();
            let fields =
                if fields.is_empty() { String::new() } else { format!("({})", fields.join(", ")) };
            format!(
                "parser::N{id}::A{index}{fields} => {},",
                sum(symbols, |position| format!("v{position}"))
            )
        };
        let action = |id, arms: String| {
            let node = format!(
                "parser::N{id}{}",
                if arms.contains("(v") || runtime == "gazelle" { "<Self>" } else { "" }
            );
            format!(
                "impl {runtime}::Action<{node}> for Sum {{ #[inline] fn build(&mut self, node: {node}) -> Result<u64, {error}> {{ Ok(match node {{ {arms} {phantom} }}) }} }}\n"
            )
        };
        let types =
            self.each_rule("", |_, _, _| String::new(), |id, _| format!("type N{id} = u64; "));
        let header = match runtime {
            "gazelle" => format!(
                "impl gazelle::ErrorType for Sum {{ type Error = {error}; }} impl parser::Types for Sum {{ {types} }}"
            ),
            _ => format!("impl parser::Types for Sum {{ type Error = {error}; {types} }}"),
        };
        let token = self.each_terminal(|id| format!("{id} => parser::Terminal::T{id},"));
        let terminal = if runtime == "gazelle" { "Terminal<Sum>" } else { "Terminal" };
        format!(
            "pub struct Sum;\n{header}\n{}\n#[inline] fn token(id: u8) -> parser::{terminal} {{ match id {{ {token} _ => unreachable!() }} }}
            pub fn parse(tokens: &[u8]) -> Option<u64> {{
                let mut parser = parser::Parser::<Sum>::new();
                for &id in tokens {{ parser.push(token(id), &mut Sum).ok()?; }}
                parser.finish(&mut Sum).ok()
            }}\n",
            self.each_rule(" ", arm, action)
        )
    }

    /// For LALRPOP.
    pub fn lalrpop(&self) -> String {
        let alternative = |_, _, symbols: &[Symbol]| {
            let bound = |(position, &symbol): (usize, &Symbol)| match symbol {
                Symbol::Terminal(_) => name(symbol),
                Symbol::Rule(_) => format!("<v{position}:{}>", name(symbol)),
            };
            format!(
                "{} => {}",
                symbols.iter().enumerate().map(bound).collect::<Vec<_>>().join(" "),
                sum(symbols, |position| format!("v{position}"))
            )
        };
        let rules = self.each_rule(", ", alternative, |id, all| {
            format!("{}n{id}: u64 = {{ {all} }};\n", if id == self.start { "pub " } else { "" })
        });
        format!(
            "use super::Token;\ngrammar;\nextern {{ type Location = (); enum Token {{ {} }} }}\n{rules}",
            self.each_terminal(|id| format!("T{id} => Token::T{id}, "))
        )
    }

    /// The function that runs LALRPOP's module `parser`.
    pub fn lalrpop_driver(&self) -> String {
        format!(
            "#[derive(Clone, Debug)] pub enum Token {{ {} }}
            #[inline] fn token(id: u8) -> Token {{ match id {{ {} _ => unreachable!() }} }}
            pub fn parse(tokens: &[u8]) -> Option<u64> {{
                parser::n{}Parser::new().parse(tokens.iter().map(|&id| ((), token(id), ()))).ok()
            }}\n",
            self.each_terminal(|id| format!("T{id}, ")),
            self.each_terminal(|id| format!("{id} => Token::T{id}, ")),
            self.start
        )
    }

    /// For lrpar, and with actions for Bison.
    pub fn yacc(&self, with_actions: bool) -> String {
        let alternative = |id, _, symbols: &[Symbol]| {
            let action = format!(
                " {{ {}$$ = {}; }}",
                if id == self.start { "result = " } else { "" },
                sum(symbols, |position| format!("${}", position + 1))
            );
            Self::spelled(symbols, "") + if with_actions { &action } else { "" }
        };
        format!(
            "%start n{}\n%token {}\n%%\n{}",
            self.start,
            self.each_terminal(|id| format!("T{id} ")),
            self.each_rule(" | ", alternative, |id, all| format!("n{id}: {all};\n"))
        )
    }
}
