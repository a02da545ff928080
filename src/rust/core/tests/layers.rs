//! No module reaches up a layer.

use std::fs;

const LAYERS: [&str; 7] =
    ["base", "geometry", "search", "smooth", "summary", "simulate", "inference"];

#[test]
fn a_layer_uses_only_those_before_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for entry in fs::read_dir(format!("src/{layer}")).unwrap() {
            let path = entry.unwrap().path();
            let source = fs::read_to_string(&path).unwrap();
            assert!(!source.contains("crate::{"), "{path:?} should name each layer that it uses");
            for later in &LAYERS[depth + 1..] {
                assert!(!source.contains(&format!("crate::{later}")), "{path:?} uses {later}");
            }
        }
    }
}
