//! The operations of a tree, in the form in which the judge lists them.

use python_outline::ast::visit::{self, Visit};
use python_outline::ast::{self, Expr, Field};

struct Groups {
    found: Vec<String>,
    enters_fstrings: bool,
}

/// Each operation of `text` as `Kind:start..end`, with CPython's name for its kind, sorted.
pub fn of(text: &str, enters_fstrings: bool) -> Vec<String> {
    let mut groups = Groups { found: Vec::new(), enters_fstrings };
    groups.visit_module(&ast::parse(text).unwrap_or_else(|error| panic!("{error}\n{text:.500}")));
    groups.found.sort();
    groups.found
}

impl<'ast> Visit<'ast> for Groups {
    fn visit_expr(&mut self, expr: &'ast Expr<'ast>) {
        let kind = match expr {
            Expr::Attribute { .. } => "Attribute",
            Expr::Await { .. } => "Await",
            Expr::Binary { .. } => "BinOp",
            Expr::And { .. } | Expr::Or { .. } => "BoolOp",
            Expr::Call { .. } | Expr::CallWithGenerator { .. } => "Call",
            Expr::Compare { .. } => "Compare",
            Expr::Conditional { .. } => "IfExp",
            Expr::Lambda { .. } => "Lambda",
            Expr::Walrus { .. } => "NamedExpr",
            Expr::Slice { .. } => "Slice",
            Expr::Subscript { .. } => "Subscript",
            Expr::Unary { .. } | Expr::Not { .. } => "UnaryOp",
            _ => return visit::visit_expr(self, expr),
        };
        self.found.push(format!("{kind}:{:?}", expr.range()));

        // CPython makes one node of `a or b or c`, where we have `a or b` inside another.
        let mut first = expr;
        while let (Expr::And { .. }, Expr::And { left, right, .. })
        | (Expr::Or { .. }, Expr::Or { left, right, .. }) = (expr, first)
        {
            self.visit_expr(right);
            first = left;
        }
        if kind == "BoolOp" { self.visit_expr(first) } else { visit::visit_expr(self, expr) }
    }

    fn visit_field(&mut self, field: &'ast Field<'ast>) {
        if self.enters_fstrings {
            visit::visit_field(self, field);
        }
    }
}
