//! The floor under any pair count: a loop that only increments a histogram, once per pair.
//!
//! `limit PAIRS THREADS` prints the shortest of five times, in seconds. The bins are drawn in
//! advance, as the distances of uniform pairs would fill them, and stay in the fastest cache.

use std::hint::black_box;
use std::time::Instant;

const BINS: usize = 512;

fn count(pairs: usize) {
    let mut state = 1u64;
    let mut draw = |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((state >> 11) as f64 / (1u64 << 53) as f64).sqrt() * BINS as f64) as u16
    };
    let bins: Vec<u16> = (0..4096).map(&mut draw).collect();
    let mut counts = [0u64; BINS];
    for _ in 0..pairs / bins.len() {
        for &bin in black_box(&bins) {
            counts[usize::from(bin) % BINS] += 1;
        }
    }
    black_box(counts);
}

fn main() {
    let numbers: Vec<f64> = std::env::args().skip(1).filter_map(|word| word.parse().ok()).collect();
    let (pairs, threads) = (numbers[0] as usize, numbers[1] as usize);
    let time = |_| {
        let start = Instant::now();
        std::thread::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|| count(pairs / threads));
            }
        });
        start.elapsed().as_secs_f64()
    };
    println!("{}", (0..5).map(time).fold(f64::INFINITY, f64::min));
}
