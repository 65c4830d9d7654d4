//! What the benchmarks share. `docs/performance.md` says how to run them.

pub mod bison;
pub mod derive;
pub mod first;
pub mod inputs;

use std::cell::RefCell;
use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

/// Does a piece of work so many times, and returns how long that took and its checksum.
pub type Work<'a> = Box<dyn FnMut(u64) -> (Duration, u64) + 'a>;

/// [`Work`] that is done in this process.
pub fn work<'a>(mut run: impl FnMut() -> u64 + 'a) -> Work<'a> {
    Box::new(move |times| {
        let start = Instant::now();
        let checksum = (0..times).fold(0, |_, _| black_box(run()));
        (start.elapsed(), checksum)
    })
}

/// Measures each contestant with criterion, and prints its time for one of `units` and its ratio
/// to the first. All must give the same checksum.
///
/// The ratios come from rounds in which the contestants take turns, so that a machine whose speed
/// drifts favours none.
pub fn compare(title: &str, units: (usize, &str), contestants: Vec<(&str, Work<'_>)>) {
    let contestants: Vec<_> =
        contestants.into_iter().map(|(name, work)| (name, RefCell::new(work))).collect();
    let first_runs: Vec<(Duration, u64)> =
        contestants.iter().map(|(_, work)| work.borrow_mut()(1)).collect();
    assert!(
        first_runs.iter().all(|run| run.1 == first_runs[0].1),
        "{title}: the checksums differ: {first_runs:?}"
    );

    let second = Duration::from_secs(1);
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(second / 5)
        .measurement_time(second)
        .configure_from_args();
    let mut group = criterion.benchmark_group(title);
    group.sampling_mode(SamplingMode::Flat);
    for ((name, work), _) in
        contestants.iter().zip(&first_runs).filter(|(_, run)| run.0 < second / 10)
    {
        group.bench_function(*name, |bencher| {
            bencher.iter_custom(|times| work.borrow_mut()(times).0)
        });
    }
    group.finish();

    let round: Duration = first_runs.iter().map(|run| run.0).sum();
    let mut times = vec![Vec::new(); contestants.len()];
    for _ in 0..(5.0 / round.as_secs_f64()).clamp(3.0, 41.0) as usize {
        for (((_, work), first), times) in contestants.iter().zip(&first_runs).zip(&mut times) {
            let repeats = (0.02 / first.0.as_secs_f64()).ceil();
            times.push(work.borrow_mut()(repeats as u64).0.as_secs_f64() / repeats);
        }
    }
    let names = contestants.iter().map(|(name, _)| *name);
    print_ratios(title, units, &names.zip(times.into_iter().map(median)).collect::<Vec<_>>());
}

/// Prints each contestant's time for one of `units`, and its ratio to the first.
fn print_ratios(title: &str, (units, unit): (usize, &str), seconds: &[(&str, f64)]) {
    let (first, its_seconds) = seconds[0];
    for (name, seconds) in seconds {
        let (each, ratio) = (seconds * 1e9 / units as f64, seconds / its_seconds);
        let (each, scale) = if each < 1e4 { (each, "ns") } else { (each / 1e6, "ms") };
        figure(title, format_args!("{name}: {each:.2} {scale} a {unit}, {ratio:.2} times {first}"));
    }
}

/// The middle value.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints one result, on a line that `grep '^='` finds.
pub fn figure(title: &str, text: std::fmt::Arguments<'_>) {
    println!("= {title}: {text}");
}

/// Runs a command that must succeed, and returns how long it took and what it printed.
pub fn run(command: &mut Command) -> (Duration, String) {
    let start = Instant::now();
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    (start.elapsed(), String::from_utf8_lossy(&output.stdout).into())
}

/// Builds the `gazelle-gen` command with optimisation, and returns its path.
pub fn generator() -> std::path::PathBuf {
    let arguments = ["build", "--release", "-p", "gazelle-gen", "--message-format=json"];
    let messages =
        run(Command::new(env!("CARGO")).args(arguments).current_dir(derive::in_repository("."))).1;
    let executable = |line| {
        Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into())
    };
    messages.lines().find_map(executable).unwrap()
}

/// Runs a command under GNU time, and returns its seconds, its peak MiB and what it printed.
pub fn measure(
    program: impl AsRef<std::ffi::OsStr>,
    arguments: &[&str],
    folder: &std::path::Path,
) -> (f64, f64, std::process::Output) {
    let start = Instant::now();
    let output = Command::new("time")
        .args(["-q", "-f%M", "-o", "peak"])
        .arg(program)
        .args(arguments)
        .current_dir(folder)
        .output()
        .expect("GNU time is needed");
    let seconds = start.elapsed().as_secs_f64();
    (
        seconds,
        std::fs::read_to_string(folder.join("peak")).unwrap().trim().parse::<f64>().unwrap()
            / 1024.0,
        output,
    )
}
