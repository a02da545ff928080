//! Points and vectors in the plane.

pub type Vertex = [f64; 2];

#[inline(always)]
pub(super) fn minus(to: Vertex, from: Vertex) -> Vertex {
    [to[0] - from[0], to[1] - from[1]]
}

#[inline(always)]
pub(super) fn dot(a: Vertex, b: Vertex) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
pub(super) fn cross(a: Vertex, b: Vertex) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}
