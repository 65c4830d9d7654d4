//! The checks: locals that are never used, keys that come twice, and code that cannot be reached.

use std::collections::HashSet;
use std::ops::Range;

use lua::grammar::ast::visit::{self, Visit};
use lua::grammar::ast::{Block, Body, Expr, Field, Parameters, Stat, Token};

pub struct Finding {
    pub message: String,
    pub range: Range<usize>,
}

/// All that is wrong in a file, in the order of its text.
pub fn check(chunk: &Block<'_>) -> Vec<Finding> {
    let mut linter = Linter::default();
    linter.visit_block(chunk);
    linter.findings.sort_by_key(|finding| finding.range.start);
    linter.findings
}

struct Local<'ast> {
    name: Token<'ast>,
    /// Whether it is still to be reported when its scope ends.
    is_idle: bool,
}

#[derive(Default)]
struct Linter<'ast> {
    /// The locals that are in scope, with the innermost last.
    locals: Vec<Local<'ast>>,
    findings: Vec<Finding>,
}

impl<'ast> Linter<'ast> {
    fn report(&mut self, range: Range<usize>, message: String) {
        self.findings.push(Finding { message, range });
    }

    /// Does `work`, and then ends the scope of the locals that it declared.
    fn in_scope(&mut self, work: impl FnOnce(&mut Self)) {
        let outer = self.locals.len();
        work(self);
        for Local { name, is_idle } in self.locals.split_off(outer) {
            if is_idle && !name.text().starts_with('_') {
                self.report(name.range(), format!("`{name}` is never used"));
            }
        }
    }

    /// Visits a block with the parameters or loop variables `names`, which may go unused.
    fn visit_with(&mut self, names: impl Iterator<Item = Token<'ast>>, block: &'ast Block<'ast>) {
        self.in_scope(|linter| {
            linter.locals.extend(names.map(|name| Local { name, is_idle: false }));
            linter.visit_block(block);
        });
    }

    fn note_use(&mut self, name: Token<'_>) {
        if let Some(local) = self.locals.iter_mut().rfind(|it| it.name.text() == name.text()) {
            local.is_idle = false;
        }
    }

    /// Visits a block without giving it a scope.
    fn visit_statements(&mut self, block: &'ast Block<'ast>) {
        let is_code = |stat: &&Stat<'_>| !matches!(stat, Stat::Empty(_));
        let stats = block.stats.iter().chain(block.last.as_deref()).filter(is_code);
        for (stat, next) in stats.clone().zip(stats.skip(1)) {
            if matches!(stat, Stat::Break(_) | Stat::Goto(..)) && !matches!(next, Stat::Label(..)) {
                self.report(next.range(), "this statement cannot be reached".into());
            }
        }
        visit::visit_block(self, block);
    }
}

impl<'ast> Visit<'ast> for Linter<'ast> {
    fn visit_block(&mut self, block: &'ast Block<'ast>) {
        self.in_scope(|linter| linter.visit_statements(block));
    }

    fn visit_body(&mut self, body: &'ast Body<'ast>) {
        let names = match &body.parameters {
            Parameters::Named { names, .. } => &names[..],
            Parameters::None(_) | Parameters::Varargs(_) => &[],
        };
        self.visit_with(names.iter().map(|name| name.token), &body.block);
    }

    fn visit_stat(&mut self, stat: &'ast Stat<'ast>) {
        match stat {
            // The values come first, since they cannot see the new names.
            Stat::Local { bindings, .. } => {
                visit::visit_stat(self, stat);
                for binding in bindings {
                    let is_closed = binding.attribute.is_some_and(|it| it.token.text() == "close");
                    self.locals.push(Local { name: binding.name.token, is_idle: !is_closed });
                }
            }
            Stat::LocalFunction { name, body, .. } => {
                self.locals.push(Local { name: name.token, is_idle: true });
                self.visit_body(body);
            }
            Stat::Function { path, body, .. } => {
                self.note_use(path[0].token);
                self.visit_body(body);
            }
            Stat::NumericFor { name, first, last, step, block, .. } => {
                [first, last].into_iter().chain(step).for_each(|bound| self.visit_expr(bound));
                self.visit_with([name.token].into_iter(), block);
            }
            Stat::GenericFor { names, values, block, .. } => {
                values.iter().for_each(|value| self.visit_expr(value));
                self.visit_with(names.iter().map(|name| name.token), block);
            }
            // The condition sees the locals of the block.
            Stat::Repeat { block, condition, .. } => self.in_scope(|linter| {
                linter.visit_statements(block);
                linter.visit_expr(condition);
            }),
            _ => visit::visit_stat(self, stat),
        }
    }

    fn visit_expr(&mut self, expr: &'ast Expr<'ast>) {
        match expr {
            Expr::Variable(name) => self.note_use(name.token),
            Expr::Table(fields, _) => {
                let mut keys = HashSet::new();
                for field in fields {
                    if let Field::Named { name, .. } = field
                        && !keys.insert(name.token.text())
                    {
                        self.report(name.range(), format!("the key `{}` comes twice", name.token));
                    }
                }
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
    }
}
