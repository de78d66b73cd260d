//! Times Sassy on texts held in memory. Arguments and output are in bench/harness/in_memory.h.
//!
//! The mode is METHOD-PROFILE, as in v2-iupac. All that Sassy can prepare once stays outside the
//! timed part: the searchers and their buffers, the reversed texts and v2's encoded patterns.

use sassy::profiles::{Ascii, Dna, Iupac, Profile};
use sassy::{CachedRev, EncodedPatterns, Match, Searcher, Strand};
use std::cmp::Reverse;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// The default of the sassy command, without which every gap in an assembly is a hit.
const MAX_N_FRACTION: f32 = 0.2;
/// A multiple of the number of lanes in every build.
const TEXTS_PER_CALL: usize = 8;

enum Method<P: Profile> {
    /// v1, with the lanes along one text.
    Single,
    /// v1, with one pattern per lane.
    Patterns,
    /// v1, with one text per lane.
    Texts,
    /// v2.
    Tiled(EncodedPatterns<P>),
}

struct Job {
    patterns: Vec<Vec<u8>>,
    /// Longest first, as Sassy advises for lanes; it also balances the threads.
    texts: Vec<CachedRev<Vec<u8>>>,
    /// The place of each text in its file.
    text_numbers: Vec<usize>,
    k: usize,
    threads: usize,
    min_time: Duration,
}

fn read_lines(path: &str) -> Vec<Vec<u8>> {
    let content = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    content.lines().map(|line| line.into()).collect()
}

/// Searches texts until `next` passes the last.
fn search_share<P: Profile>(
    job: &Job,
    method: &Method<P>,
    searcher: &mut Searcher<P>,
    next: &AtomicUsize,
) -> Vec<Match> {
    let step = match method {
        Method::Texts => TEXTS_PER_CALL,
        _ => 1,
    };
    let mut found = Vec::new();
    loop {
        let first = next.fetch_add(step, Ordering::Relaxed);
        let Some(text) = job.texts.get(first) else {
            return found;
        };
        let known = found.len();
        match method {
            Method::Patterns => found.extend(searcher.search_patterns(&job.patterns, text, job.k)),
            Method::Tiled(encoded) => found
                .extend_from_slice(searcher.search_encoded_patterns(encoded, &text.text, job.k)),
            Method::Single | Method::Texts => {
                let texts = &job.texts[first..job.texts.len().min(first + step)];
                for (pattern_idx, pattern) in job.patterns.iter().enumerate() {
                    let hits = match method {
                        Method::Texts => searcher.search_texts(pattern, texts, job.k),
                        _ => searcher.search(pattern, text, job.k),
                    };
                    found.extend(hits.into_iter().map(|hit| Match { pattern_idx, ..hit }));
                }
            }
        }
        for hit in &mut found[known..] {
            hit.text_idx = job.text_numbers[first + if step > 1 { hit.text_idx } else { 0 }];
        }
    }
}

fn search<P: Profile>(job: &Job, method: &Method<P>, searchers: &mut [Searcher<P>]) -> Vec<Match>
where
    Searcher<P>: Send,
    Method<P>: Sync,
{
    let next = &AtomicUsize::new(0);
    let (own, others) = searchers.split_first_mut().expect("at least one thread");
    std::thread::scope(|scope| {
        let workers: Vec<_> = others
            .iter_mut()
            .map(|searcher| scope.spawn(move || search_share(job, method, searcher, next)))
            .collect();
        let mut found = search_share(job, method, own, next);
        for worker in workers {
            found.extend(worker.join().unwrap());
        }
        found
    })
}

/// Returns the seconds that one search takes, and its hits.
fn measure<P: Profile>(job: &Job, method: &str, new: fn() -> Searcher<P>) -> (f64, Vec<Match>)
where
    Searcher<P>: Send,
    Method<P>: Sync,
{
    let mut searchers: Vec<_> = (0..job.threads).map(|_| new()).collect();
    let method = match method {
        "v1" => Method::Single,
        "v1-patterns" => Method::Patterns,
        "v1-texts" => Method::Texts,
        "v2" => Method::Tiled(searchers[0].encode_patterns(&job.patterns)),
        _ => panic!("unknown method {method}"),
    };

    // As in Google Benchmark, the first search is a warm-up unless it alone takes long enough.
    let start = Instant::now();
    let hits = search(job, &method, &mut searchers);
    if start.elapsed() >= job.min_time {
        return (start.elapsed().as_secs_f64(), hits);
    }
    let start = Instant::now();
    let mut searches = 0;
    while searches == 0 || start.elapsed() < job.min_time {
        std::hint::black_box(search(job, &method, &mut searchers));
        searches += 1;
    }
    (start.elapsed().as_secs_f64() / f64::from(searches), hits)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [patterns, texts, k, threads, mode, min_seconds] = &arguments[..] else {
        return Err("usage: in_memory_sassy PATTERNS TEXTS K THREADS MODE MIN_SECONDS".into());
    };
    let mut texts: Vec<_> = read_lines(texts).into_iter().enumerate().collect();
    texts.sort_by_key(|(_, letters)| Reverse(letters.len()));
    let (text_numbers, texts) = texts
        .into_iter()
        .map(|(number, letters)| (number, CachedRev::new(letters, true)))
        .unzip();
    let job = Job {
        patterns: read_lines(patterns),
        texts,
        text_numbers,
        k: k.parse()?,
        threads: threads.parse()?,
        min_time: Duration::from_secs_f64(min_seconds.parse()?),
    };

    let (seconds, hits) = match mode.rsplit_once('-') {
        Some((method, "dna")) => measure(&job, method, Searcher::<Dna>::new_rc),
        Some((method, "iupac")) => measure(&job, method, || {
            Searcher::<Iupac>::new_rc().with_max_n_frac(MAX_N_FRACTION)
        }),
        Some((method, "ascii")) => measure(&job, method, Searcher::<Ascii>::new_fwd),
        _ => return Err(format!("unknown mode {mode}").into()),
    };

    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    writeln!(output, "{seconds}")?;
    for hit in hits {
        let strand = if hit.strand == Strand::Fwd { '+' } else { '-' };
        writeln!(
            output,
            "{}\t{}\t{strand}\t{}\t{}\t{}",
            hit.pattern_idx, hit.text_idx, hit.text_start, hit.text_end, hit.cost
        )?;
    }
    Ok(output.flush()?)
}
