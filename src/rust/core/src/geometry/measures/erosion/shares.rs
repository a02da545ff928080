//! The share of the domain that lies at least a given depth inside the window.
//!
//! It has a closed form for boxes. A polygon is covered by facets of its Voronoi cells, in each of
//! which the area beyond a depth has a closed form, and their sum is tabulated.

use super::facet::{DeepFacets, Facet};
use super::voronoi;
use crate::base::{Job, Result, memory};
use crate::geometry::measures::profile::{Nodes, Profile};
use crate::geometry::{Cuboid, Polygon, Window};

/// A cell of the table is halved until its middle lies this close to the straight line: as a share
/// of the domain, and where little is left, as a share of that.
const ABSOLUTE_TOLERANCE: f64 = 2e-6;
const RELATIVE_TOLERANCE: f64 = 5e-4;

/// It is also halved while it holds more than this share, so that no bends cancel in its middle.
const LARGEST_CELL: f64 = 1.0 / 256.0;

/// Facets of opposite sign cancel up to this share of their total size.
const CANCELLATION: f64 = 1e-13;

pub struct Erosion(Form);

enum Form {
    Cuboids {
        domain: Cuboid,
        window: Cuboid,
    },
    /// The shares from depth 0 to the greatest.
    Polygons(Profile),
}

impl Erosion {
    pub fn bytes(&self) -> usize {
        match &self.0 {
            Form::Cuboids { .. } => 0,
            Form::Polygons(profile) => profile.bytes(),
        }
    }

    pub fn new(domain: Option<&Window>, window: &Window, job: &Job) -> Result<Self> {
        if let (&Window::Cuboid(domain), &Window::Cuboid(window)) =
            (domain.unwrap_or(window), window)
        {
            return Ok(Self(Form::Cuboids { domain, window }));
        }
        let shares =
            Window::with_polygons(domain, window, |domain, window| tabulate(domain, window, job))?;
        Ok(Self(Form::Polygons(shares)))
    }

    #[inline]
    pub fn share(&self, depth: f64) -> f64 {
        match &self.0 {
            Form::Cuboids { domain, window } => (0..window.dim)
                .map(|axis| domain.staying(window, axis, -depth, depth) / domain.sides()[axis])
                .product(),
            Form::Polygons(shares) => shares.at(depth),
        }
    }

    /// The depth at which nothing is left.
    pub fn range(&self) -> f64 {
        match &self.0 {
            Form::Cuboids { domain, window } => {
                domain.shortest_escape(window).min(window.shortest_side() / 2.0)
            }
            Form::Polygons(shares) => shares.nodes.last(),
        }
    }
}

fn tabulate(domain: Option<&Polygon>, window: &Polygon, job: &Job) -> Result<Profile> {
    let facets = voronoi::cover(domain, window, job)?;
    let area: f64 = facets.iter().map(Facet::area).sum();
    let deepest = facets.iter().map(|facet| facet.far).fold(0.0, f64::max);
    let noise = CANCELLATION * facets.iter().map(|facet| facet.area().abs()).sum::<f64>();
    let surface = Level { depth: 0.0, area };
    let mut table = Table { levels: vec![surface], noise, job };
    table.fill([surface, Level { depth: deepest, area: 0.0 }], &facets, DeepFacets::default())?;

    let mut levels = table.levels;
    if domain.is_some() {
        // Clipping leaves facets that cancel each other, beyond the deepest point of the domain.
        let defined = levels.partition_point(|level| level.area > noise);
        levels.truncate(defined + 1);
        levels[defined].area = 0.0;
    }
    let nodes = Nodes::new(levels.iter().map(|level| level.depth).collect())?;
    let values = levels.iter().map(|level| level.area.max(0.0) / area).collect();
    Ok(Profile { nodes, values })
}

/// A depth, and the area beyond it.
#[derive(Clone, Copy)]
struct Level {
    depth: f64,
    area: f64,
}

struct Table<'a> {
    levels: Vec<Level>,
    /// Areas up to this may be rounding errors.
    noise: f64,
    job: &'a Job<'a>,
}

impl Table<'_> {
    /// Adds the levels after `top`, down to `bottom`. Between the two, the area is that of
    /// `facets` and of the `deep` ones.
    fn fill(
        &mut self,
        [top, bottom]: [Level; 2],
        facets: &[Facet],
        mut deep: DeepFacets,
    ) -> Result<()> {
        self.job.check()?;
        let mut crossing = Vec::new();
        for facet in facets {
            if facet.near >= bottom.depth {
                deep.add(facet);
            } else if facet.far > top.depth {
                memory::push(&mut crossing, *facet)?;
            }
        }
        let depth = top.depth.midpoint(bottom.depth);
        let middle = Level { depth, area: area_beyond(depth, &crossing, deep) };
        if self.is_fine(top, middle, bottom) {
            self.levels.extend([middle, bottom]);
            return Ok(());
        }
        self.fill([top, middle], &crossing, deep)?;
        self.fill([middle, bottom], &crossing, deep)
    }

    fn is_fine(&self, top: Level, middle: Level, bottom: Level) -> bool {
        // Much narrower cells would have ends that round to the same depth.
        if top.area <= self.noise || bottom.depth - top.depth <= 1e-9 * bottom.depth {
            return true;
        }
        let whole = self.levels[0].area;
        let tolerance = (ABSOLUTE_TOLERANCE * whole).min(RELATIVE_TOLERANCE * middle.area);
        let bend = (top.area.midpoint(bottom.area) - middle.area).abs();
        bend <= tolerance.max(self.noise / 4.0) && top.area - bottom.area <= LARGEST_CELL * whole
    }
}

fn area_beyond(depth: f64, facets: &[Facet], mut deep: DeepFacets) -> f64 {
    let mut area = 0.0;
    for facet in facets {
        if facet.near >= depth {
            deep.add(facet);
        } else if facet.far > depth {
            area += facet.area_beyond(depth);
        }
    }
    area + deep.area_beyond(depth)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    use crate::base::Error;
    use crate::geometry::Vertex;
    use crate::testing::{cuboid, framed_hole, ragged, regular, scatter};

    #[test]
    fn a_frame_around_a_hole_erodes_as_computed_by_hand() {
        for offset in [0.0, 5e6] {
            let window = Window::Polygon(framed_hole(offset));
            let erosion = Erosion::new(None, &window, &Job::unwatched()).unwrap();
            for r in [0.0, 0.001, 0.2, 0.45] {
                let area = (6.0 - 2.0 * r) * (4.0 - 2.0 * r)
                    - (2.0 + 6.0 * r + std::f64::consts::PI * r * r);
                assert!((erosion.share(r) * 22.0 / area - 1.0).abs() < 1e-5);
            }
        }
    }

    fn erode(rings: &[Vec<Vertex>]) -> Result<Erosion> {
        Erosion::new(None, &Window::Polygon(Polygon::new(rings)?), &Job::unwatched())
    }

    #[test]
    fn regular_polygons_shrink_to_their_centres() {
        for sides in [3, 64, 1000, 20_000] {
            let cores = [0.0, 15.0, 1e5].map(|x| regular(sides, [x, 0.0], 3.0));
            let erosion = erode(&cores).unwrap();
            let inradius = 3.0 * (TAU / f64::from(2 * sides)).cos();
            assert!((erosion.range() / inradius - 1.0).abs() < 1e-6);
            for left in [1.0, 0.7, 0.1, 0.01f64] {
                let share = erosion.share((1.0 - left) * inradius);
                assert!((share / left.powi(2) - 1.0).abs() < 1e-3);
            }
        }
    }

    #[test]
    fn a_hole_in_a_round_window_is_not_overlooked() {
        let mut hole = regular(300, [0.0, 2.0], 0.01);
        hole.reverse();
        let erosion = erode(&[regular(3000, [0.0; 2], 3.0), hole]).unwrap();
        for depth in [0.1, 0.4f64] {
            let share = ((3.0 - depth).powi(2) - (0.01 + depth).powi(2)) / (9.0 - 1e-4);
            assert!((erosion.share(depth) - share).abs() < 4e-5);
        }
        assert!((erosion.range() - 2.495).abs() < 1e-4);
    }

    #[test]
    fn a_speck_beside_a_long_edge_is_not_overlooked() {
        let strip = vec![[0.0, 0.0], [1000.0, 0.0], [1000.0, 10.0], [0.0, 10.0]];
        let mut speck = regular(3, [417.0, 5.0], 1e-6);
        speck.reverse();
        let erosion = erode(&[strip, speck]).unwrap();
        let area = 996.0 * 6.0 - TAU * 2.0;
        assert!((erosion.share(2.0) - area / 1e4).abs() < 4e-5);
    }

    #[test]
    fn rings_may_touch_or_have_spikes_but_not_overlap() {
        let square = |x: f64, y: f64| vec![[x, y], [x + 2.0, y], [x + 2.0, y + 2.0], [x, y + 2.0]];
        let mut spiked = square(0.0, 0.0);
        spiked.extend([[0.0, 1.0], [-3.0, 1.0], [0.0, 1.0]]);
        let at_a_corner = vec![square(0.0, 0.0), square(2.0, 2.0)];
        let along_a_side = vec![square(0.0, 0.0), square(2.0, 0.5)];
        for rings in [at_a_corner, along_a_side, vec![spiked]] {
            assert!((erode(&rings).unwrap().share(0.5) - 0.25).abs() < 2e-5);
        }
        assert!(matches!(erode(&[square(0.0, 0.0), square(1.0, 1.0)]), Err(Error::BadOutline)));
    }

    #[test]
    fn shares_match_the_depths_of_uniform_points() {
        let triangle = || {
            Some(Window::Polygon(
                Polygon::new(&[vec![[3.5, 0.0], [6.0, 0.0], [6.0, 3.0]]]).unwrap(),
            ))
        };
        let slab = Window::Cuboid(Cuboid { dim: 3, low: [0.2, 0.0, 1.0], high: [1.0, 3.0, 1.8] });
        let cases = [
            (None, Window::Polygon(ragged(80, 1))),
            (triangle(), Window::Polygon(framed_hole(0.0))),
            (triangle(), cuboid(&[6.0, 4.0])),
            (Some(slab), cuboid(&[6.0, 4.0, 2.0])),
        ];
        for (domain, window) in cases {
            let erosion = Erosion::new(domain.as_ref(), &window, &Job::unwatched()).unwrap();
            let points = scatter(domain.as_ref().unwrap_or(&window), 100_000, 2);
            let depths: Vec<f64> =
                points.iter().map(|point| window.boundary_distance(point)).collect();
            for r in [0.05, 0.3, 0.7] {
                let share = depths.iter().filter(|&&depth| depth >= r).count() as f64 / 1e5;
                assert!((erosion.share(r) - share).abs() < 0.005);
            }
            assert!((erosion.range() - depths.iter().copied().fold(0.0, f64::max)).abs() < 0.05);
        }
    }
}
