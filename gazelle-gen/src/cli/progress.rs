//! A sign of life during long work.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Runs `work`. On a terminal, each second that it takes is counted on a line that is then erased.
pub fn showing<T>(what: &str, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (done, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut line = String::new();
            for seconds in (1..).take_while(|_| {
                waiting.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout)
            }) {
                line = format!("{what}... {seconds} s");
                _ = write!(io::stderr(), "\r{line}");
            }
            if !line.is_empty() {
                _ = write!(io::stderr(), "\r{:1$}\r", "", line.len());
            }
        });
        let _done = done;
        work()
    })
}
