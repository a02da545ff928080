//! Runs jobs on the package's own thread pool while R's thread watches for an interrupt, and
//! reports their outcome as a value.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use extendr_api::prelude::*;
use palmstat_core::base::{
    Error as Failure, Job, Limits, Remedy, Result, Signals, Work, memory, simd::Isa,
};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::input::Fields;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub struct Driver {
    pool: Arc<ThreadPool>,
    limits: Limits,
    isa: Isa,
    /// Takes the number of simulations done, and returns whether to go on. R checks for an
    /// interrupt while it runs, and no jump can leave it.
    poll: Function,
}

impl Driver {
    pub fn new(settings: &Robj) -> Result<Self> {
        memory::ensure_available(memory::HEADROOM)?;
        let limits = Limits {
            points: settings.number("points")?,
            pairs: settings.number("pairs")?,
            triangles: settings.number("triangles")?,
            values: settings.number("values")?,
        };
        let wanted = settings.optional("simd", |name| settings.text(name))?;
        let isa = Isa::available()
            .into_iter()
            .find(|isa| Some(isa.name()) == wanted)
            .unwrap_or_else(Isa::best);
        let poll = settings.field("poll")?.as_function().ok_or(Failure::Unsupported("poll"))?;
        Ok(Self { pool: pool(settings.count("threads")?)?, limits, isa, poll })
    }

    pub fn run<T: Send>(&self, work: impl FnOnce(&Job) -> Result<T> + Send) -> Result<T> {
        let signals = Signals::default();
        let job = Job::new(&signals, self.limits, self.isa);
        let (sender, receiver) = channel();
        let outcome = self.pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(&job))));
            loop {
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Ok(outcome) => break outcome,
                    // The job has panicked, and the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => break Err(Failure::Interrupted),
                    Err(RecvTimeoutError::Timeout) if job.check().is_err() => {}
                    Err(RecvTimeoutError::Timeout) => {
                        let answer =
                            self.poll.call(pairlist!(signals.progress.load(Relaxed) as f64));
                        signals.cancelled.store(
                            answer.ok().and_then(|go_on| go_on.as_bool()) != Some(true),
                            Relaxed,
                        );
                    }
                }
            }
        });
        job.check().and(outcome)
    }
}

/// A forked child inherits the pool without its threads, so a pool belongs to one process.
fn pool(threads: usize) -> Result<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let process = std::process::id();
    // Dropping the parent's pool would wait on locks that no thread here can release.
    std::mem::forget(slot.take_if(|(owner, _)| *owner != process));
    if let Some((_, pool)) = slot.as_ref().filter(|(_, pool)| pool.current_num_threads() == threads)
    {
        return Ok(pool.clone());
    }
    let pool =
        ThreadPoolBuilder::new().num_threads(threads).build().map_err(|_| Failure::NoThreads)?;
    Ok(slot.insert((process, Arc::new(pool))).1.clone())
}

/// `list(value = )`, or `list(failure = )` with what R needs to word the error.
pub fn reply(body: impl FnOnce() -> Result<Robj>) -> Robj {
    let internal = |detail: &str| list!(kind = "internal", detail = detail);
    let failure = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => return list!(value = value).into(),
        Ok(Err(Failure::Interrupted)) => list!(kind = "interrupted"),
        Ok(Err(Failure::NoThreads)) => list!(kind = "threads"),
        Ok(Err(Failure::OutOfMemory { bytes })) => list!(kind = "memory", bytes = bytes),
        Ok(Err(Failure::TooMuchWork { work, amount, remedy, .. })) => {
            let work = match work {
                Work::Points => "points",
                Work::Pairs => "pairs",
                Work::Triangles => "triangles",
                Work::Values => "values",
            };
            let (remedy, length) = match remedy {
                Remedy::Less => ("less", None),
                Remedy::Distance(length) => ("distance", Some(length)),
                Remedy::GraphRadius(length) => ("graph_radius", Some(length)),
                Remedy::HalfWidth(length) => ("half_width", Some(length)),
                Remedy::Order => ("order", None),
                Remedy::Graph => ("graph", None),
                Remedy::Correction => ("correction", None),
                Remedy::Duplicates => ("duplicates", None),
            };
            list!(kind = "limit", work = work, amount = amount, remedy = remedy, length = length)
        }
        Ok(Err(Failure::BadIntensity { points })) => {
            list!(kind = "intensity", points = points as f64)
        }
        Ok(Err(Failure::BadOutline)) => list!(kind = "outline"),
        Ok(Err(Failure::NoRoom { placed, wanted })) => {
            list!(kind = "room", placed = placed as f64, wanted = wanted as f64)
        }
        Ok(Err(Failure::Unsupported(detail))) => internal(detail),
        Err(panic) => {
            internal(panic.downcast_ref::<String>().map_or("unexpected state", String::as_str))
        }
    };
    list!(failure = failure).into()
}
