//! Reads the first section: definitions, start conditions, options and code.

use super::{BLANKS, Read, Reader};
use crate::diagnostic::{Diagnostic, Span};
use crate::flex::model::Condition;

/// Each condition gets an automaton of its own, so their number is bounded.
const MOST_CONDITIONS: usize = 1_000;

impl Reader<'_> {
    /// Reads up to and including the line with the first `%%`.
    pub(super) fn definitions(&mut self) -> Read {
        loop {
            let line = self.line();
            if self.rest().is_empty() {
                return Err(self
                    .error_here("expected `%%`, found the end of the file")
                    .help("the rules of a flex file follow a line with `%%`"));
            } else if line.starts_with("%%") {
                self.next_line();
                return Ok(());
            } else if line.trim_start_matches(BLANKS).starts_with("%{") {
                self.skip_blanks();
                let code =
                    self.code_block(|before| before.trim_end_matches(BLANKS).ends_with('\n'));
                let code = code.or_else(|_| self.code_block(|_| true))?;
                self.file.code.push(code);
            } else if line.starts_with(BLANKS) {
                let code = self.indented_code();
                self.file.code.push(code);
            } else if self.block_comment()?.is_some() {
                self.skip_blanks();
            } else if line.trim().is_empty() || line.starts_with('#') || line.starts_with("//") {
                self.next_line();
            } else if line.starts_with('%') {
                self.directive()?;
            } else {
                self.definition()?;
            }
        }
    }

    fn definition(&mut self) -> Read {
        let (name, span) =
            self.name().ok_or_else(|| self.error_here("expected a definition or `%%`"))?;
        self.skip_blanks();
        let text = self.line().trim_ascii_end();
        if text.is_empty() {
            return Err(Diagnostic::error(format!("`{name}` is defined as nothing")).at(span));
        }
        if self
            .patterns
            .definitions
            .insert(name, Span::new(self.at..self.at + text.len()))
            .is_some()
        {
            return Err(Diagnostic::error(format!("`{name}` is defined twice")).at(span));
        }
        self.next_line();
        Ok(())
    }

    fn directive(&mut self) -> Read {
        let start = self.at;
        self.eat("%");
        let word = self.name().map_or(String::new(), |(word, _)| word.to_ascii_lowercase());
        match word.as_str() {
            "top" => {
                self.skip_blanks();
                let code = self.braced_code()?;
                self.file.code.push(code);
                return Ok(());
            }
            _ if word.starts_with("option") => self.options(),
            _ if word.starts_with(['s', 'x']) => self.conditions(word.starts_with('x'))?,
            "pointer" | "array" => {}
            // The sizes of lex's tables, such as `%e 1019`.
            _ if word.trim_end_matches(|it: char| it.is_ascii_digit()).len() == 1 => {}
            _ => {
                let error = Diagnostic::error("flex has no such directive");
                let error = error.at(Span::new(start..self.at));
                return Err(match word.as_str() {
                    "token" | "union" | "left" | "right" | "type" | "define" | "code" => {
                        error.help("this looks like a yacc grammar; `--lexer` takes the `.l` file")
                    }
                    _ => error,
                });
            }
        }
        self.skip_blanks();
        self.block_comment()?;
        self.next_line();
        Ok(())
    }

    fn conditions(&mut self, is_exclusive: bool) -> Read {
        loop {
            self.skip_blanks();
            let Some((name, span)) = self.name() else {
                if self.eat(",") {
                    continue;
                }
                return Ok(());
            };
            if self.file.conditions.len() == MOST_CONDITIONS {
                let message = format!("there are more than {MOST_CONDITIONS} start conditions");
                return Err(Diagnostic::error(message).at(span));
            }
            if self.file.condition(name).is_none() {
                self.file.conditions.push(Condition { name, span, is_exclusive });
            }
        }
    }

    /// Most options shape only the generated code, and are passed over.
    fn options(&mut self) {
        let line = self.line().split("/*").next().unwrap_or("");
        self.at += line.len();
        let outside_quotes = line.split('"').step_by(2);
        for option in outside_quotes.flat_map(|text| text.split([' ', '\t', ','])) {
            let option = option.to_ascii_lowercase();
            let name = option.trim_start_matches("no");
            // Each `no` turns the option around.
            let is_on = (option.len() - name.len()) % 4 == 0;
            match name {
                "case-insensitive" | "caseless" => self.patterns.options.any_case = is_on,
                "case-sensitive" | "caseful" => self.patterns.options.any_case = !is_on,
                "lex-compat" => self.patterns.options.is_lex = is_on,
                "posix-compat" | "posix" => self.patterns.options.is_posix = is_on,
                "default" => self.file.has_default_rule = is_on,
                _ => {}
            }
        }
    }
}
