//! No module reaches up a layer, and no two files import each other.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 10] = [
    "base",
    "geometry",
    "search",
    "smooth",
    "pattern",
    "neighbours",
    "pairs",
    "summary",
    "simulate",
    "inference",
];

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path));
        } else {
            files.push(path);
        }
    }
    files
}

#[test]
fn every_folder_is_a_layer() {
    for entry in fs::read_dir("src").unwrap() {
        let path = entry.unwrap().path();
        assert!(path.is_file() || LAYERS.iter().any(|layer| path.ends_with(layer)), "{path:?}");
    }
}

#[test]
fn a_layer_uses_only_those_before_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for path in files_under(&Path::new("src").join(layer)) {
            let source = fs::read_to_string(&path).unwrap();
            assert!(!source.contains("crate::{"), "{path:?} should name each layer that it uses");
            assert!(
                !source.contains("super::super"),
                "{path:?} should name the layer that it uses"
            );
            for later in &LAYERS[depth + 1..] {
                assert!(!source.contains(&format!("crate::{later}")), "{path:?} uses {later}");
            }
        }
    }
}

/// What a file offers to others and what it takes from them, leaving out its tests.
struct Links {
    path: PathBuf,
    /// Its own name as a module, and those of its public items.
    offered: Vec<String>,
    imported: Vec<String>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|word| !word.is_empty())
}

fn links(path: PathBuf) -> Links {
    let source = fs::read_to_string(&path).unwrap();
    let before_tests = source.split("#[cfg(test)]").next().unwrap().lines();
    // A link in a comment is no import.
    let lines: Vec<&str> = before_tests.filter(|line| !line.trim().starts_with("//")).collect();
    let code = lines.join("\n");
    let mut offered = vec![path.file_stem().unwrap().to_string_lossy().into_owned()];
    for line in code.lines().filter(|line| line.starts_with("pub")) {
        let keywords = ["pub", "super", "struct", "enum", "trait", "type", "fn", "const"];
        offered.extend(words(line).find(|word| !keywords.contains(word)).map(String::from));
    }
    let mut imported = Vec::new();
    for start in ["super::", "use crate::"] {
        for rest in code.split(start).skip(1) {
            let import = rest.split([';', '(']).next().unwrap();
            imported.extend(words(import).map(String::from));
        }
    }
    Links { path, offered, imported }
}

#[test]
fn no_two_files_of_a_layer_import_each_other() {
    for layer in LAYERS {
        let paths = files_under(&Path::new("src").join(layer));
        let files: Vec<Links> =
            paths.into_iter().filter(|path| !path.ends_with("mod.rs")).map(links).collect();
        let uses = |a: &Links, b: &Links| a.imported.iter().any(|name| b.offered.contains(name));
        for (index, a) in files.iter().enumerate() {
            for b in &files[..index] {
                assert!(!(uses(a, b) && uses(b, a)), "{:?} and {:?}", a.path, b.path);
            }
        }
    }
}
