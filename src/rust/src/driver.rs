//! Runs jobs on the package's own thread pool while R's thread watches for an interrupt.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Job, Limits, Result, Signals, memory, simd::Isa};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::per_process::PerProcess;
use crate::record::{self, Record};

/// Too short for a user to notice after Ctrl-C, and too long for the polling to cost anything.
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
        record::read(settings, "settings", |settings| {
            Ok(Self {
                pool: pool(settings.count("threads")?)?,
                limits: settings.record("limits", limits)?,
                isa: instruction_set(settings)?,
                poll: settings.function("poll")?,
            })
        })
    }

    pub fn run<T: Send>(&self, work: impl FnOnce(&Job) -> Result<T> + Send) -> Result<T> {
        let signals = Signals::default();
        let job = Job::new(&signals, self.limits, self.isa);
        let (sender, receiver) = channel();
        let outcome = self.pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(&job))));
            self.wait(&receiver, &signals)
        });
        job.check()?;
        outcome
    }

    fn wait<T>(&self, receiver: &Receiver<Result<T>>, signals: &Signals) -> Result<T> {
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(outcome) => return outcome,
                // The job has panicked, and the scope passes that on.
                Err(RecvTimeoutError::Disconnected) => return Err(Failure::Interrupted),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if !signals.cancelled.load(Relaxed) && !self.may_go_on(signals) {
                signals.cancelled.store(true, Relaxed);
            }
        }
    }

    fn may_go_on(&self, signals: &Signals) -> bool {
        let done = signals.progress.load(Relaxed) as f64;
        match self.poll.call(pairlist!(done)) {
            Ok(answer) => answer.as_bool() == Some(true),
            Err(_) => false,
        }
    }
}

fn limits(limits: &mut Record) -> Result<Limits> {
    Ok(Limits {
        points: limits.number("points")?,
        pairs: limits.number("pairs")?,
        triangles: limits.number("triangles")?,
        values: limits.number("values")?,
    })
}

fn instruction_set(settings: &mut Record) -> Result<Isa> {
    let Some(wanted) = settings.optional("simd", Record::word)? else {
        return Ok(Isa::best());
    };
    let found = Isa::available().into_iter().find(|isa| isa.name() == wanted);
    found.ok_or_else(|| settings.unknown("simd", wanted))
}

fn pool(threads: usize) -> Result<Arc<ThreadPool>> {
    static POOL: PerProcess<Arc<ThreadPool>> = PerProcess::new();
    let pool = match POOL.take().filter(|pool| pool.current_num_threads() == threads) {
        Some(pool) => pool,
        None => {
            let builder = ThreadPoolBuilder::new().num_threads(threads);
            Arc::new(builder.build().map_err(|_| Failure::NoThreads)?)
        }
    };
    POOL.put(Arc::clone(&pool));
    Ok(pool)
}
