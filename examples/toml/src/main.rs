//! Reads TOML on standard input, and prints it as the tagged JSON of the toml-test suite.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use gazelle_runtime::ParseError;
use serde_json::{Value as Json, json};
use toml_decoder::{DateTime, Table, Value};

fn table_to_json(table: &Table<'_>) -> Json {
    table.iter().map(|(key, value)| (key, value_to_json(value))).collect()
}

fn value_to_json(value: &Value<'_>) -> Json {
    let (tag, text) = match value {
        Value::Table(table) => return table_to_json(table),
        Value::Array(values) => return values.iter().map(value_to_json).collect(),
        Value::ArrayOfTables(tables) => return tables.iter().map(table_to_json).collect(),
        Value::String(text) => ("string", text.to_string()),
        Value::Integer(number) => ("integer", number.to_string()),
        Value::Float(number) => ("float", format!("{number:?}").to_lowercase()),
        Value::Boolean(truth) => ("bool", truth.to_string()),
        Value::DateTime(date_time) => {
            let tag = match date_time {
                DateTime::Offset(..) => "datetime",
                DateTime::Local(..) => "datetime-local",
                DateTime::Date(_) => "date-local",
                DateTime::Time(_) => "time-local",
            };
            (tag, date_time.to_string())
        }
    };
    json!({ "type": tag, "value": text })
}

fn decode(bytes: &[u8]) -> Result<Json, ParseError> {
    let text = str::from_utf8(bytes).map_err(|invalid| {
        ParseError::invalid_text("this is not UTF-8", invalid.valid_up_to()..invalid.valid_up_to())
    })?;
    toml_decoder::parse(text).map(|root| table_to_json(&root))
}

fn main() -> io::Result<ExitCode> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    match decode(&bytes) {
        Ok(json) => {
            io::stdout().write_all(format!("{json:#}\n").as_bytes())?;
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            writeln!(
                io::stderr(),
                "{}",
                error.diagnostic(&String::from_utf8_lossy(&bytes)).render("stdin")
            )?;
            Ok(ExitCode::FAILURE)
        }
    }
}
