//! Parallel loops that can be cancelled, and whose results do not depend on the number of threads.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::simd::Isa;
use super::{Error, Remedy, Result, Work, add_to, memory};

/// What a running job shares with whoever waits for it.
#[derive(Default)]
pub struct Signals {
    pub cancelled: AtomicBool,
    /// Simulations finished so far, or else hundredths of sweeps.
    pub progress: AtomicUsize,
}

/// The most work of each kind that a job takes on.
#[derive(Clone, Copy)]
pub struct Limits {
    pub points: f64,
    pub pairs: f64,
    pub triangles: f64,
    pub values: f64,
}

impl Limits {
    pub const NONE: Self = Self {
        points: u32::MAX as f64,
        pairs: f64::INFINITY,
        triangles: f64::INFINITY,
        values: f64::INFINITY,
    };
}

/// How a computation runs. Parallel loops use the rayon pool that the caller is in.
///
/// ```
/// use palmstat_core::base::{Error, Job, Limits, Signals, simd::Isa};
/// use std::sync::atomic::Ordering;
///
/// // The results come in order, whichever threads computed them.
/// let signals = Signals::default();
/// let job = Job::new(&signals, Limits::NONE, Isa::best());
/// assert_eq!(job.map(5, |k| k * k)?, [0, 1, 4, 9, 16]);
///
/// // Once the job has been cancelled, its loops fail.
/// signals.cancelled.store(true, Ordering::Relaxed);
/// assert_eq!(job.map(5, |k| k * k), Err(Error::Interrupted));
/// # Ok::<(), palmstat_core::base::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub isa: Isa,
    signals: &'a Signals,
    limits: Limits,
    parallel: bool,
    counts_sweeps: bool,
}

impl<'a> Job<'a> {
    pub fn new(signals: &'a Signals, limits: Limits, isa: Isa) -> Self {
        Self { isa, signals, limits, parallel: true, counts_sweeps: false }
    }

    /// A job that nobody cancels, without limits.
    pub fn unwatched() -> Self {
        static SIGNALS: Signals =
            Signals { cancelled: AtomicBool::new(false), progress: AtomicUsize::new(0) };
        Self::new(&SIGNALS, Limits::NONE, Isa::best())
    }

    /// The same job on one thread, for use inside a parallel loop.
    pub fn serial(self) -> Self {
        Self { parallel: false, counts_sweeps: false, ..self }
    }

    /// The same job for one estimate, which has no simulations to count. Each sweep of its points
    /// by [`Job::accumulate`] then advances it by 100.
    pub fn counting_sweeps(self) -> Self {
        Self { counts_sweeps: true, ..self }
    }

    pub fn is_parallel(&self) -> bool {
        self.parallel
    }

    /// Fails once the job has been cancelled. Every long loop calls it.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.signals.cancelled.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Counts this many more simulations as finished.
    pub fn advance(&self, simulations: usize) {
        self.signals.progress.fetch_add(simulations, Relaxed);
    }

    pub fn limit(&self, work: Work) -> f64 {
        match work {
            Work::Points => self.limits.points,
            Work::Pairs => self.limits.pairs,
            Work::Triangles => self.limits.triangles,
            Work::Values => self.limits.values,
        }
    }

    /// Refuses an `amount` of work past its limit.
    pub fn check_limit(&self, work: Work, amount: f64) -> Result<()> {
        self.check_limit_or(work, amount, Remedy::Less)
    }

    /// [`Job::check_limit`] for work that has a more specific remedy than doing less.
    pub fn check_limit_or(&self, work: Work, amount: f64, remedy: Remedy) -> Result<()> {
        let limit = self.limit(work);
        if amount <= limit {
            Ok(())
        } else {
            Err(Error::TooMuchWork { work, amount, limit, remedy })
        }
    }

    /// Runs `work` on chunks of `0..len` and hands the results to `merge` in order.
    pub fn fold<T: Send>(
        &self,
        len: usize,
        work: impl Fn(Range<usize>) -> Result<T> + Sync,
        merge: impl FnMut(T) + Send,
    ) -> Result<()> {
        self.fold_by(len, chunk_size(len), work, merge)
    }

    /// [`Job::fold`] with a given chunk size.
    pub fn fold_by<T: Send>(
        &self,
        len: usize,
        chunk: usize,
        work: impl Fn(Range<usize>) -> Result<T> + Sync,
        mut merge: impl FnMut(T) + Send,
    ) -> Result<()> {
        self.fold_chunks(len, chunk, &work, &mut merge)
    }

    /// With `dyn`, this is compiled once for each kind of result and not for each of a hundred loops.
    fn fold_chunks<T: Send>(
        &self,
        len: usize,
        chunk: usize,
        work: &(dyn Fn(Range<usize>) -> Result<T> + Sync),
        merge: &mut (dyn FnMut(T) + Send),
    ) -> Result<()> {
        let chunks = len.div_ceil(chunk);
        let run_chunk = |index: usize| {
            self.check()?;
            work(index * chunk..len.min((index + 1) * chunk))
        };
        if !self.parallel || chunks <= 1 {
            for index in 0..chunks {
                merge(run_chunk(index)?);
            }
            return Ok(());
        }
        // Chunks are claimed in order, so few results ever wait for their turn.
        let claimed = AtomicUsize::new(0);
        let queue = Mutex::new(MergeQueue { due: 0, waiting: BTreeMap::new(), merge });
        on_threads(rayon::current_num_threads().min(chunks), &|| {
            loop {
                let index = claimed.fetch_add(1, Relaxed);
                if index >= chunks {
                    return Ok(());
                }
                // After a failure the other threads find no chunk left to claim.
                let part = run_chunk(index).inspect_err(|_| claimed.store(chunks, Relaxed))?;
                queue.lock().expect("merging does not panic").deliver(index, part);
            }
        })
    }

    /// The sum over chunks of `0..len` of vectors of length `width`, each filled by `work`.
    pub fn sum<T: Copy + Default + Send + std::ops::AddAssign>(
        &self,
        len: usize,
        width: usize,
        work: impl Fn(Range<usize>, &mut [T]) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let mut total = memory::filled(width, T::default())?;
        let chunk_sum = |range| {
            let mut part = memory::filled(width, T::default())?;
            work(range, &mut part)?;
            Ok(part)
        };
        self.fold(len, chunk_sum, |part| add_to(&mut total, &part))?;
        Ok(total)
    }

    /// Runs `work` on chunks of `0..len`, for sums whose order does not matter. Each thread fills
    /// one state from `start` for all its chunks, which counts when states are large.
    pub fn accumulate<State: Send>(
        &self,
        len: usize,
        start: impl Fn() -> Result<State> + Sync,
        work: impl Fn(Range<usize>, &mut State) -> Result<()> + Sync,
        merge: impl Fn(&mut State, &State),
    ) -> Result<State> {
        let idle: Mutex<Vec<State>> = Mutex::new(Vec::new());
        let idle_states = || idle.lock().expect("a push or a pop does not panic");
        let take_state = || {
            let spare = idle_states().pop();
            spare.map_or_else(&start, Ok)
        };
        let add_chunk = |range: Range<usize>| {
            let mut state = take_state()?;
            work(range.clone(), &mut state)?;
            if self.counts_sweeps {
                self.advance(100 * range.end / len - 100 * range.start / len);
            }
            idle_states().push(state);
            Ok(())
        };
        self.fold(len, add_chunk, |()| {})?;
        let mut total = take_state()?;
        for state in idle_states().iter() {
            merge(&mut total, state);
        }
        Ok(total)
    }

    /// [`Job::sum`] for whole numbers, by way of [`Job::accumulate`].
    pub fn whole_sum<T: Copy + Default + Send + Eq + std::ops::AddAssign>(
        &self,
        len: usize,
        width: usize,
        work: impl Fn(Range<usize>, &mut [T]) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        self.accumulate(
            len,
            || memory::filled(width, T::default()),
            |range, sums| work(range, sums),
            |total, part| add_to(total, part),
        )
    }

    /// [`Job::sum`] for several vectors at once.
    pub fn sums<const COUNT: usize>(
        &self,
        len: usize,
        width: usize,
        work: impl Fn(Range<usize>, [&mut [f64]; COUNT]) -> Result<()> + Sync,
    ) -> Result<[Vec<f64>; COUNT]> {
        let joined = self.sum(len, COUNT * width, |range, joined| {
            let mut vectors = joined.chunks_mut(width);
            work(range, std::array::from_fn(|_| vectors.next().unwrap_or_default()))
        })?;
        Ok(std::array::from_fn(|k| joined[k * width..][..width].to_vec()))
    }

    /// `item(i)` for each i below `len`, where each is enough work to be a chunk of its own.
    pub fn map_each<T: Send>(
        &self,
        len: usize,
        item: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut items = memory::with_capacity(len)?;
        self.fold_by(len, 1, |range| item(range.start), |item| items.push(item))?;
        Ok(items)
    }

    /// Runs at least one simulation, each in the job that it is given. The first has all the
    /// threads, and prepares what the others share. Those then have one thread each. The results go
    /// to `start` and to `merge`, in order.
    pub fn fold_simulations<T: Send, Merged: Send>(
        &self,
        len: usize,
        simulation: impl Fn(usize, Job<'a>) -> Result<T> + Sync,
        start: impl FnOnce(T) -> Result<Merged>,
        merge: impl Fn(&mut Merged, T) + Sync,
    ) -> Result<Merged> {
        let run = |index: usize, job: Job<'a>| simulation(index, job).inspect(|_| self.advance(1));
        let mut merged = start(run(0, *self)?)?;
        let run_later = |range: Range<usize>| run(range.start + 1, self.serial());
        self.fold_by(len - 1, 1, run_later, |result| merge(&mut merged, result))?;
        Ok(merged)
    }

    /// The same, with the results in a list.
    pub fn map_simulations<T: Send>(
        &self,
        len: usize,
        simulation: impl Fn(usize, Job<'a>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.fold_simulations(len, simulation, |first| Ok(vec![first]), Vec::push)
    }

    /// `item(i)` for each i below `len`.
    pub fn map<T: Send>(&self, len: usize, item: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
        self.map_with(len, || (), |(), index| Ok(item(index)))
    }

    /// [`Job::map`] for items that may fail, with scratch space made once per chunk.
    pub fn map_with<S, T: Send>(
        &self,
        len: usize,
        scratch: impl Fn() -> S + Sync,
        item: impl Fn(&mut S, usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut items = memory::with_capacity(len)?;
        let chunk_items = |range: Range<usize>| {
            let mut scratch = scratch();
            let mut part = Vec::with_capacity(range.len());
            for index in range {
                self.check()?;
                part.push(item(&mut scratch, index)?);
            }
            Ok(part)
        };
        self.fold(len, chunk_items, |part| items.extend(part))?;
        Ok(items)
    }
}

/// Runs `work` once on each of `count` threads. rayon's code is compiled here alone.
fn on_threads(count: usize, work: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    (0..count).into_par_iter().try_for_each(|_| work())
}

/// Hands the results of chunks to `merge` in order, however they arrive.
struct MergeQueue<T, Merge> {
    due: usize,
    waiting: BTreeMap<usize, T>,
    merge: Merge,
}

impl<T, Merge: FnMut(T)> MergeQueue<T, Merge> {
    fn deliver(&mut self, index: usize, part: T) {
        self.waiting.insert(index, part);
        while let Some(part) = self.waiting.remove(&self.due) {
            (self.merge)(part);
            self.due += 1;
        }
    }
}

/// Small enough to balance clustered patterns, large enough to hide the cost of merging. It depends
/// on the length alone, since it decides how sums are rounded.
fn chunk_size(len: usize) -> usize {
    (len / 64).clamp(128, 1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn harmonic_sum(threads: usize) -> f64 {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let add = |range: Range<usize>, sum: &mut [f64]| {
            sum[0] = range.map(|k| 1.0 / (k + 1) as f64).sum();
            Ok(())
        };
        pool.install(|| Job::unwatched().sum(100_000, 1, add).unwrap()[0])
    }

    #[test]
    fn sums_are_identical_on_any_number_of_threads() {
        assert_eq!(harmonic_sum(1), harmonic_sum(2));
        assert_eq!(harmonic_sum(1), harmonic_sum(5));
        assert!((harmonic_sum(1) - 12.090_146_129_863_4).abs() < 1e-11);
    }

    #[test]
    fn a_cancelled_job_stops() {
        let signals = Signals::default();
        let job = Job::new(&signals, Limits::NONE, Isa::best());
        let result = job.map(10_000, |_| signals.cancelled.store(true, Relaxed));
        assert_eq!(result, Err(Error::Interrupted));
    }

    #[test]
    fn an_impossible_allocation_is_an_error() {
        let result = Job::unwatched().map(1 << 58, |index| index);
        assert!(matches!(result, Err(Error::OutOfMemory { .. })));
    }
}
