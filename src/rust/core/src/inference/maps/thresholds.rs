//! How extreme a place must be, from the most extreme place of each simulated map.
//!
//! Scores are skewed, so their two tails are first put on one scale: each is measured from the
//! median of its extreme in all the maps, the data's too. A map's statistic is the larger of the
//! two. That treats the data as it does the simulations, so the data's rank is uniform.

use crate::base::simd::max;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tail {
    Upper,
    Lower,
}

impl Tail {
    pub const BOTH: [Self; 2] = [Self::Upper, Self::Lower];

    pub fn sign(self) -> f64 {
        if self == Self::Upper { 1.0 } else { -1.0 }
    }
}

/// How far the scores of a map go into each tail.
#[derive(Clone, Copy, Default)]
pub(super) struct Extremes([f64; 2]);

impl Extremes {
    pub fn of(scores: &[f64]) -> Self {
        let mut extremes = Self::default();
        scores.iter().for_each(|&score| extremes.add(score));
        extremes
    }

    /// An undefined score changes nothing.
    #[inline(always)]
    pub fn add(&mut self, score: f64) {
        let [upper, lower] = self.0;
        self.0 = [max(score, upper), max(-score, lower)];
    }
}

pub(super) struct Thresholds {
    medians: [f64; 2],
    /// Of the simulations, from the largest down.
    statistics: Vec<f64>,
    /// A statistic beyond this has a p-value of at most alpha.
    critical: f64,
}

impl Thresholds {
    pub fn new(observed: Extremes, simulated: &[Extremes], alpha: f64) -> Self {
        let medians = [0, 1].map(|tail| {
            let mut all: Vec<f64> =
                simulated.iter().chain([&observed]).map(|own| own.0[tail]).collect();
            all.sort_unstable_by(f64::total_cmp);
            all[all.len() / 2]
        });
        let statistic = |own: &Extremes| max(own.0[0] - medians[0], own.0[1] - medians[1]);
        let mut statistics: Vec<f64> = simulated.iter().map(statistic).collect();
        statistics.sort_unstable_by(|a, b| b.total_cmp(a));
        // The margin keeps a product such as 0.29 times 100 from being rounded down.
        let rejecting = (alpha * (simulated.len() + 1) as f64 + 1e-9) as usize;
        let critical = max(statistics[rejecting - 1], 0.0);
        Self { medians, statistics, critical }
    }

    /// By how much a score passes the threshold of a tail. It is positive if the place is significant.
    pub fn excess(&self, score: f64, tail: Tail) -> f64 {
        self.statistic(score, tail) - self.critical
    }

    /// The share of all maps that go as far as this score, anywhere and in either tail.
    pub fn p_value(&self, score: f64, tail: Tail) -> f64 {
        let own = self.statistic(score, tail);
        let as_far = self.statistics.partition_point(|&simulated| simulated >= own);
        (1 + as_far) as f64 / (1 + self.statistics.len()) as f64
    }

    fn statistic(&self, score: f64, tail: Tail) -> f64 {
        tail.sign() * score - self.medians[tail as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rng, uniform};

    #[test]
    fn of_any_hundred_maps_five_have_a_region_whichever_is_the_data() {
        let mut rng = rng(1);
        let mut scores = || [uniform(&mut rng, 4.0, 5.0), uniform(&mut rng, -3.0, -2.0)];
        let maps: Vec<[f64; 2]> = (0..100).map(|_| scores()).collect();
        let mut found = [0; 2];
        for (index, data) in maps.iter().enumerate() {
            let mut others: Vec<Extremes> = maps.iter().map(|map| Extremes::of(map)).collect();
            let thresholds = Thresholds::new(others.remove(index), &others, 0.05);
            for (tail, &score) in Tail::BOTH.into_iter().zip(data) {
                let is_region = thresholds.excess(score, tail) > 0.0;
                assert_eq!(is_region, thresholds.p_value(score, tail) <= 0.05);
                found[tail as usize] += usize::from(is_region);
            }
        }
        assert_eq!(found[0] + found[1], 5);
        assert!(found[1] > 0, "the shorter tail has its chance too");
    }
}
