//! The exact mean and variance of the pairs from type i to type j, when the labels are shuffled
//! within compartments.
//!
//! The count is a statistic of Mantel's (1967) kind: the sum over pairs of points of A(a, b) x(a)
//! y(b), where A is 1 for neighbours, and x and y are 1 for the types i and j. As in a two-way
//! table, each block of A is a mean, plus an effect of each of its two points, plus a residual.
//! These parts of the count are uncorrelated, and each adds to the variance a product of sums of
//! squares over its degrees of freedom. That equals the second moment less the squared mean, but is
//! no difference of large numbers.

use crate::neighbours::Contacts;
use crate::pattern::{Census, TypePair, Types};

pub struct Shuffle {
    by_compartment: Vec<Labels>,
    is_one_type: bool,
}

/// The numbers of points in a compartment: all, of type i, and of type j.
#[derive(Clone, Copy)]
struct Labels {
    count: f64,
    centres: f64,
    neighbours: f64,
}

/// The sums of squares and of products of x and y about their means.
struct Scatter {
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Shuffle {
    /// `codes` has each point's compartment, and `sizes` the number that are shuffled in each.
    pub fn new(census: &Census, codes: Option<&[i32]>, sizes: &[usize], types: TypePair) -> Self {
        let counts = |types: Types| {
            let Some(codes) = codes else { return vec![census.count(types) as f64] };
            let mut counts = vec![0.0; sizes.len()];
            for id in census.members(types) {
                counts[codes[id] as usize - 1] += 1.0;
            }
            counts
        };
        let centres = counts(types.centres);
        let neighbours = counts(types.neighbours);
        let labels = |s: usize| Labels {
            count: sizes[s] as f64,
            centres: centres[s],
            neighbours: neighbours[s],
        };
        Self {
            by_compartment: (0..sizes.len()).map(labels).collect(),
            is_one_type: types.is_alike(),
        }
    }

    /// All the ordered pairs from type i to type j, however far apart.
    pub fn total(&self) -> f64 {
        let centres: f64 = self.by_compartment.iter().map(|labels| labels.centres).sum();
        let neighbours: f64 = self.by_compartment.iter().map(|labels| labels.neighbours).sum();
        centres * (neighbours - self.overlap())
    }

    /// For each compartment, its points: all, those of type i, and those of type j.
    pub fn counts(&self) -> Vec<[u32; 3]> {
        let counts = |own: &Labels| [own.count, own.centres, own.neighbours].map(|n| n as u32);
        self.by_compartment.iter().map(counts).collect()
    }

    pub fn means(&self, contacts: &Contacts) -> Vec<f64> {
        let mut means = vec![0.0; contacts.distances];
        for (&[s, t], pairs) in &contacts.pairs {
            add_multiple(&mut means, self.chance(s, t), pairs);
        }
        means
    }

    /// The `contacts` must have their scatters.
    pub fn variances(&self, contacts: &Contacts) -> Vec<f64> {
        let mut variances = vec![0.0; contacts.distances];
        for (&[s, t, u], scatters) in &contacts.scatters {
            let orders = if t == u { 1.0 } else { 2.0 };
            add_multiple(&mut variances, orders * self.weight_of_effects(s, t, u), scatters);
        }
        for &[s, t] in contacts.pairs.keys().filter(|[s, t]| s <= t) {
            let weight = if s == t { self.weight_within(s) } else { self.weight_between(s, t) };
            if weight > 0.0 {
                add_multiple(&mut variances, weight, &self.residuals(contacts, s, t));
            }
        }
        variances
    }

    /// A point of type i is no partner of its own, if it is of type j too.
    fn overlap(&self) -> f64 {
        if self.is_one_type { 1.0 } else { 0.0 }
    }

    /// The chance that a pair from compartment s to t has the types i and j.
    pub fn chance(&self, s: usize, t: usize) -> f64 {
        let from = self.by_compartment[s];
        let to = self.by_compartment[t];
        if s != t {
            return from.centres * to.neighbours / (from.count * to.count);
        }
        from.centres * (to.neighbours - self.overlap()).max(0.0) / (from.count * (from.count - 1.0))
    }

    fn scatter(&self, s: usize) -> Scatter {
        let Labels { count, centres, neighbours } = self.by_compartment[s];
        Scatter {
            xx: centres * (count - centres) / count,
            xy: centres * (self.overlap() * count - neighbours) / count,
            yy: neighbours * (count - neighbours) / count,
        }
    }

    /// What each of its neighbours in t adds to the count, if a point of s is of type i, and if it
    /// is of type j.
    fn gains(&self, s: usize, t: usize) -> [f64; 2] {
        let Labels { count, centres, neighbours } = self.by_compartment[t];
        if s != t {
            [neighbours / count, centres / count]
        } else if count > 2.0 {
            [neighbours, centres].map(|partners| (partners - self.overlap()) / (count - 2.0))
        } else {
            [0.0; 2]
        }
    }

    /// The effects of the points of s are sums of their degrees times the gains. This is the weight
    /// in their variance of the scatter of the degrees in t and u.
    fn weight_of_effects(&self, s: usize, t: usize, u: usize) -> f64 {
        let Scatter { xx, xy, yy } = self.scatter(s);
        let [x_in_t, y_in_t] = self.gains(s, t);
        let [x_in_u, y_in_u] = self.gains(s, u);
        let mixed = x_in_t * y_in_u + y_in_t * x_in_u;
        let squares = x_in_t * x_in_u * xx + mixed * xy + y_in_t * y_in_u * yy;
        per_degree_of_freedom(squares, self.by_compartment[s].count - 1.0)
    }

    /// The weight of the residuals of the pairs within s. Made symmetric, the labels give a pair 1
    /// for one type, and a half in both its orders for two.
    fn weight_within(&self, s: usize) -> f64 {
        let Labels { count, centres, neighbours } = self.by_compartment[s];
        if count <= 3.0 {
            return 0.0;
        }
        let total = centres * (neighbours - self.overlap());
        let squares = if self.is_one_type { total } else { total / 2.0 };
        let effects = self.weight_of_effects(s, s, s) * (count - 1.0) * (count - 2.0) / 2.0;
        let residuals = squares - total * total / (count * (count - 1.0)) - effects;
        per_degree_of_freedom(residuals, count * (count - 3.0) / 2.0)
    }

    /// The same for the pairs between s and t, in both orders.
    fn weight_between(&self, s: usize, t: usize) -> f64 {
        let first = self.scatter(s);
        let second = self.scatter(t);
        let squares = first.xx * second.yy + 2.0 * first.xy * second.xy + first.yy * second.xx;
        let [from, to] = [s, t].map(|compartment| self.by_compartment[compartment].count);
        per_degree_of_freedom(squares, (from - 1.0) * (to - 1.0))
    }

    /// The sums of squares of the residuals of A from s to t.
    fn residuals(&self, contacts: &Contacts, s: usize, t: usize) -> Vec<f64> {
        let [from, to] = [s, t].map(|compartment| self.by_compartment[compartment].count);
        let (entries, divisors) =
            if s == t { (from * (from - 1.0), [from - 2.0; 2]) } else { (from * to, [to, from]) };
        let rows = &contacts.scatters[&[s, t, t]];
        let columns = &contacts.scatters[&[t, s, s]];
        let mut residuals = Vec::new();
        for (bin, pairs) in contacts.pairs[&[s, t]].iter().enumerate() {
            let effects = rows[bin] / divisors[0] + columns[bin] / divisors[1];
            residuals.push((pairs - pairs * pairs / entries - effects).max(0.0));
        }
        residuals
    }
}

fn per_degree_of_freedom(squares: f64, degrees: f64) -> f64 {
    if degrees > 0.0 { squares / degrees } else { 0.0 }
}

pub(super) fn add_multiple(totals: &mut [f64], factor: f64, values: &[f64]) {
    for (total, value) in totals.iter_mut().zip(values) {
        *total += factor * value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Grid, Job};
    use crate::geometry::{StudyRegion, distance};
    use crate::neighbours::compartment_sizes;
    use crate::pattern::{Context, Pattern};
    use crate::testing::{cuboid, snapped};

    /// The labellings with three types that have as many of each in each compartment as `types`.
    fn all_shuffles(types: &[i32], compartments: &[i32]) -> Vec<Vec<i32>> {
        let sorted = |types: &[i32]| {
            let mut keys: Vec<(i32, i32)> =
                compartments.iter().copied().zip(types.to_vec()).collect();
            keys.sort_unstable();
            keys
        };
        let labelling = |number: i32| -> Vec<i32> {
            (0..types.len() as u32).map(|id| 1 + number / 3_i32.pow(id) % 3).collect()
        };
        let all = (0..3_i32.pow(types.len() as u32)).map(labelling);
        all.filter(|other| sorted(other) == sorted(types)).collect()
    }

    #[test]
    fn the_moments_are_those_of_all_shuffles() {
        let region = StudyRegion::new(cuboid(&[3.0, 2.0]), None);
        let types = [1, 2, 1, 3, 2, 1, 2, 1, 3];
        let grid = Grid::new(vec![0.0, 1.0, 2.0]);
        let layouts = [[1; 9], [1, 1, 1, 1, 1, 2, 2, 2, 2], [1, 1, 2, 2, 2, 3, 4, 4, 4]];
        for (seed, compartments) in (0..).zip(layouts) {
            let points = snapped(&region.window, 9, 0.5, seed);
            let pattern = Pattern::new(points.clone(), Some(types[..].into()))
                .with_compartments(Some(compartments[..].into()));
            let context = Context { region: &region, pattern: &pattern, job: Job::unwatched() };
            let contacts = Contacts::new(&context, &grid, true).unwrap();
            let census = Census::new(&context).unwrap();
            let shuffles = all_shuffles(&types, &compartments);
            for [i, j] in [[1, 1], [1, 2], [3, 2]] {
                let pair = TypePair { centres: Types::Only(i), neighbours: Types::Only(j) };
                let sizes = compartment_sizes(&pattern);
                let shuffle = Shuffle::new(&census, Some(&compartments), &sizes, pair);
                for (bin, &r) in grid.r().iter().enumerate() {
                    let count = |types: &Vec<i32>| {
                        let pairs = (0..9).flat_map(|a| (0..9).map(move |b| (a, b)));
                        let typed =
                            pairs.filter(|&(a, b)| a != b && [types[a], types[b]] == [i, j]);
                        typed.filter(|&(a, b)| distance(points.get(a), points.get(b)) <= r).count()
                    };
                    let moment = |power: u32| {
                        let total: usize =
                            shuffles.iter().map(|types| count(types).pow(power)).sum();
                        total as f64 / shuffles.len() as f64
                    };
                    assert!((shuffle.means(&contacts)[bin] - moment(1)).abs() < 1e-12);
                    let variance = moment(2) - moment(1).powi(2);
                    assert!((shuffle.variances(&contacts)[bin] - variance).abs() < 1e-11);
                }
            }
        }
    }
}
