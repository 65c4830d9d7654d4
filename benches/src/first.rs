//! Timing the first input that a process parses, when its code and tables are not yet in any cache.

use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs, process::Command};

use crate::{Work, median, print_ratios, run};

const CONTESTANT: &str = "GAZELLE_BENCH_FIRST_CONTESTANT";
const INPUT: &str = "GAZELLE_BENCH_FIRST_INPUT";

/// [`Work`] for [`compare`]. It starts this program again, which must call [`serve`] first of all.
pub fn in_new_process<'a>(key: String, input: &'a Path) -> Work<'a> {
    Box::new(move |_| {
        let mut command = Command::new(env::current_exe().unwrap());
        let printed = run(command.env(CONTESTANT, &key).env(INPUT, input)).1;
        let (nanoseconds, checksum) = printed.split_once(' ').unwrap();
        (Duration::from_nanos(nanoseconds.parse().unwrap()), checksum.parse().unwrap())
    })
}

/// In a process that [`in_new_process`] started, this runs one contestant once and exits. `read`
/// prepares the input, and `find` gives the contestant for a key.
pub fn serve<I, F: Fn(&I) -> u64>(read: impl Fn(Vec<u8>) -> I, find: impl Fn(&str) -> F) {
    let (Ok(key), Some(path)) = (env::var(CONTESTANT), env::var_os(INPUT)) else { return };
    let (contestant, input) = (find(&key), read(fs::read(path).unwrap()));
    black_box(Instant::now());
    let start = Instant::now();
    let checksum = black_box(contestant(&input));
    print!("{} {checksum}", start.elapsed().as_nanos());
    std::process::exit(0)
}

/// As [`crate::compare`], for contestants that do their work once in a new process.
pub fn compare(title: &str, units: (usize, &str), mut contestants: Vec<(&str, Work<'_>)>) {
    let (mut times, mut checksums) = (vec![Vec::new(); contestants.len()], Vec::new());
    for _ in 0..41 {
        for ((_, work), times) in contestants.iter_mut().zip(&mut times) {
            let (time, checksum) = work(0);
            times.push(time.as_secs_f64());
            checksums.push(checksum);
        }
    }
    assert!(checksums.iter().all(|&sum| sum == checksums[0]), "{title}: the checksums differ");
    let names = contestants.iter().map(|(name, _)| *name);
    let title = format!("{title}, a first file of {} {}s", units.0, units.1);
    print_ratios(&title, units, &names.zip(times.into_iter().map(median)).collect::<Vec<_>>());
}
