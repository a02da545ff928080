//! The innermost loop: squared distances from one point to runs of others, keeping those in a shell.

use std::ops::Range;

use super::batch::{Batch, SLACK, ShellQuery};
use crate::base::simd::{Isa, Level, min};
use crate::geometry::Points;

impl Batch {
    /// Appends the points of `runs` that lie in the shell, and counts those inside it.
    #[inline]
    pub fn gather(
        &mut self,
        isa: Isa,
        points: &Points,
        runs: &[Range<usize>],
        probe: &ShellQuery,
    ) -> usize {
        let room = self.len + runs.iter().map(Range::len).sum::<usize>() + SLACK;
        if room > self.squared.len() {
            self.squared.resize(room.next_power_of_two(), 0.0);
            self.slots.resize(room.next_power_of_two(), 0);
        }
        match (points.dim(), probe.period.is_some()) {
            (2, false) => self.dispatch::<2, false>(isa, points, runs, probe),
            (2, true) => self.dispatch::<2, true>(isa, points, runs, probe),
            (_, false) => self.dispatch::<3, false>(isa, points, runs, probe),
            (_, true) => self.dispatch::<3, true>(isa, points, runs, probe),
        }
    }

    #[inline(always)]
    fn dispatch<const DIM: usize, const WRAP: bool>(
        &mut self,
        isa: Isa,
        points: &Points,
        runs: &[Range<usize>],
        probe: &ShellQuery,
    ) -> usize {
        match isa.level() {
            Level::Portable => self.portable::<DIM, WRAP>(points, runs, probe),
            #[cfg(target_arch = "x86_64")]
            _ => super::gather_x86::gather::<DIM, WRAP>(isa, self, points, runs, probe),
        }
    }

    /// Distances in a loop that the compiler vectorises, then a filter without branches.
    fn portable<const DIM: usize, const WRAP: bool>(
        &mut self,
        points: &Points,
        runs: &[Range<usize>],
        probe: &ShellQuery,
    ) -> usize {
        let (period, mut inside) = (probe.period.unwrap_or_default(), 0);
        for run in runs {
            let axes: [&[f64]; DIM] = std::array::from_fn(|axis| &points.axis(axis)[run.clone()]);
            let squared = &mut self.squared[self.len..][..run.len()];
            let slots = &mut self.slots[self.len..][..run.len()];
            for (k, squared) in squared.iter_mut().enumerate() {
                let part = |axis: usize| {
                    let gap = (axes[axis][k] - probe.centre[axis]).abs();
                    (if WRAP { min(gap, period[axis] - gap) } else { gap }).powi(2)
                };
                *squared = (1..DIM).fold(part(0), |sum, axis| sum + part(axis));
            }
            let mut kept = 0;
            for k in 0..run.len() {
                let value = squared[k];
                (squared[kept], slots[kept]) = (value, (run.start + k) as u32);
                inside += usize::from(value <= probe.inner);
                kept += usize::from((probe.inner < value) & (value <= probe.outer));
            }
            self.len += kept;
        }
        inside
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cuboid, plain_squared, snapped};

    #[test]
    fn every_instruction_set_finds_what_the_definition_does() {
        for (sides, wrap) in [
            (&[3.0, 2.0][..], false),
            (&[3.0, 2.0], true),
            (&[3.0, 2.0, 1.0], false),
            (&[3.0, 2.0, 1.0], true),
        ] {
            let window = cuboid(sides);
            let points = snapped(&window, 200, 0.1, 1);
            let period = wrap.then(|| window.frame().sides());
            let probe = ShellQuery { centre: points.get(0), inner: 0.25, outer: 1.0, period };
            let runs = [0..0, 0..1, 3..10, 10..18, 20..99, 187..200];
            let all = runs
                .iter()
                .cloned()
                .flatten()
                .map(|k| (plain_squared(points.get(k), probe.centre, period), k as u32));
            let inside = all.clone().filter(|pair| pair.0 <= 0.25).count();
            let (squared, slots): (Vec<f64>, Vec<u32>) =
                all.filter(|pair| 0.25 < pair.0 && pair.0 <= 1.0).unzip();
            for isa in Isa::available() {
                let mut found = Batch::new(true);
                assert_eq!(found.gather(isa, &points, &runs, &probe), inside);
                assert_eq!((found.squared(), found.slots()), (&squared[..], &slots[..]));
            }
        }
    }
}
