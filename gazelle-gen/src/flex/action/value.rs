//! Works out which token an expression stands for.

use super::Value;
use super::run::{Flow, Path, Run};
use super::words::{Word, arguments, at, bracketed, find, is_name};
use crate::flex::read::escape;

impl Run<'_> {
    /// All that `words` may evaluate to.
    pub fn values(&mut self, words: &[Word], path: &Path) -> Vec<Value> {
        let values = self.within_limits(words.len(), |run| run.unlimited_values(words, path));
        values.unwrap_or_else(|| vec![Value::Unknown])
    }

    fn unlimited_values(&mut self, words: &[Word], path: &Path) -> Vec<Value> {
        if let Some(comma) = find(words, ",") {
            return self.values(&words[comma + 1..], path);
        }
        if let (Some(question), Some(colon)) = (find(words, "?"), find(words, ":"))
            && question < colon
        {
            let chosen = self.values(&words[question + 1..colon], path);
            return [chosen, self.values(&words[colon + 1..], path)].concat();
        }
        if let Some(equals) = find(words, "=") {
            return self.values(&words[equals + 1..], path);
        }
        if let Some((_, value)) = path.variables.iter().find(|(variable, _)| variable == words) {
            return vec![value.clone()];
        }
        if let Some((inside, after)) = bracketed(words, "(").or_else(|| bracketed(words, "{")) {
            let is_cast = inside.iter().all(|word| is_name(word) || &**word == "::");
            return match after {
                [] => self
                    .values(if at(words, 0) == "{" { arguments(inside)[0] } else { inside }, path),
                _ if is_cast && at(after, 0) != "-" => self.values(after, path),
                _ => vec![Value::Unknown],
            };
        }
        if at(words, 0).ends_with("_cast")
            && let Some(open) = find(words, "(")
        {
            return self.values(&words[open..], path);
        }
        // `yy::parser::token::PLUS` is `PLUS`.
        let mut words = if at(words, 0) == "::" { &words[1..] } else { words };
        while is_name(at(words, 0)) && at(words, 1) == "::" {
            words = &words[2..];
        }
        let texts: Vec<&str> = words.iter().map(|word| &**word).collect();
        vec![match texts[..] {
            ["*", "yytext"] | ["yytext", "[", "0", "]"] => Value::FirstCharacter,
            ["*", "YYText", "(", ")"] | ["YYText", "(", ")", "[", "0", "]"] => {
                Value::FirstCharacter
            }
            ["yytext", "[", "yyleng", "-", "1", "]"] => Value::LastCharacter,
            ["-", number] if number.parse::<u32>().is_ok() => Value::End,
            [name] if is_name(name) => self.named(name),
            [constant] => self.constant(constant),
            _ => return self.result_of_call(words, path),
        }]
    }

    fn named(&self, name: &str) -> Value {
        let unprefixed = name.strip_prefix(&self.tokens.prefix).unwrap_or(name);
        let declared = [unprefixed, name].into_iter().find_map(|it| self.tokens.by_name.get(it));
        match (declared, unprefixed) {
            (Some(&Some(token)), _) => Value::Token(token),
            (Some(None), _) | (_, "YYEOF" | "EOF" | "YY_NULL") => Value::End,
            (_, "YYerror" | "YYUNDEF" | "YYERRCODE") => Value::Invalid,
            _ if name.contains(|it: char| it.is_ascii_lowercase()) => Value::Unknown,
            _ => Value::Undeclared(name.into()),
        }
    }

    /// A number or a character in quotes.
    fn constant(&self, constant: &str) -> Value {
        let code = match constant.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) {
            Some(inside) => match inside.as_bytes() {
                &[byte] => Some(byte),
                [b'\\', byte, ..] => Some(escape(&inside[1..]).map_or(*byte, |(byte, _)| byte)),
                _ => None,
            },
            None => constant.parse().ok(),
        };
        match code.map(|code| (code, self.tokens.by_character.get(&char::from(code)))) {
            None => Value::Unknown,
            Some((0, _)) => Value::End,
            Some((_, Some(&token))) => Value::Token(token),
            Some(_) => Value::Undeclared(constant.into()),
        }
    }

    fn result_of_call(&mut self, words: &[Word], path: &Path) -> Vec<Value> {
        let open = find(words, "(").or_else(|| find(words, "{")).filter(|&open| open > 0);
        let call = open.map(|open| (&words[open - 1], bracketed(&words[open..], &words[open])));
        let Some((name, Some((list, [])))) = call else { return vec![Value::Unknown] };
        // Bison's C++ parsers have a `make_X` for each token `X`, without the prefix.
        let made = name.strip_prefix("make_").map(|token| self.named(token));
        match (&**name, made) {
            (_, Some(value @ (Value::Token(_) | Value::End | Value::Invalid))) => vec![value],
            ("yylex", _) => vec![Value::NextToken],
            (
                "symbol_type" | "token_type" | "token_kind_type" | "yytokentype" | "int" | "char",
                _,
            ) => self.values(arguments(list)[0], path),
            _ if self.program.functions.contains_key(name) => {
                let result = |path: Path| match path.flow {
                    Flow::Returned(value) => value,
                    Flow::Failed => Value::Invalid,
                    Flow::Running | Flow::Leaving => Value::Unknown,
                };
                self.call(name, list, vec![path.clone()]).into_iter().map(result).collect()
            }
            _ => vec![self.token_among(name, list, path).unwrap_or(Value::Unknown)],
        }
    }

    /// The one token among the arguments of `function`, which the file does not define.
    pub fn token_among(&mut self, function: &Word, list: &[Word], path: &Path) -> Option<Value> {
        let mut values: Vec<Value> =
            arguments(list).into_iter().flat_map(|it| self.values(it, path)).collect();
        values.retain(|value| matches!(value, Value::Token(_) | Value::FirstCharacter));
        values.dedup();
        let only = values.pop().filter(|_| values.is_empty())?;
        self.seen.guess = Some(function.clone());
        Some(only)
    }
}
