//! A column, as numbers or as labels.

use std::collections::HashMap;
use std::hash::BuildHasherDefault;

use palmstat_core::base::{Result, memory};

#[derive(Default)]
pub struct Column {
    pub is_numeric: bool,
    /// With NaN for a missing value.
    pub numbers: Vec<f64>,
    /// Each row's label, from 1, with 0 for none.
    pub codes: Vec<i32>,
    /// The distinct labels, each with a zero byte after it.
    pub labels: Vec<u8>,
    /// Whether some value could not be held in the form that was asked for.
    pub has_misfit: bool,
    known: HashMap<Vec<u8>, i32, BuildHasherDefault<ahash::AHasher>>,
}

impl Column {
    pub fn for_each(chosen: &[(usize, bool)]) -> Vec<Self> {
        chosen.iter().map(|&(_, is_numeric)| Self { is_numeric, ..Self::default() }).collect()
    }

    pub fn push_missing(&mut self) -> Result<()> {
        if self.is_numeric { self.push_number(Some(f64::NAN)) } else { self.push_label(b"") }
    }

    /// `None` is a misfit.
    pub fn push_number(&mut self, number: Option<f64>) -> Result<()> {
        self.has_misfit |= number.is_none();
        memory::push(&mut self.numbers, number.unwrap_or(f64::NAN))
    }

    pub fn push_label(&mut self, label: &[u8]) -> Result<()> {
        let code = self.code(label)?;
        memory::push(&mut self.codes, code)
    }

    fn code(&mut self, label: &[u8]) -> Result<i32> {
        if let Some(&code) = self.known.get(label) {
            return Ok(code);
        }
        if label.is_empty() || label.contains(&0) {
            self.has_misfit |= !label.is_empty();
            return Ok(0);
        }
        if self.known.len() == self.known.capacity() {
            memory::ensure_available(self.known.len() * (128 + label.len()))?;
        }
        memory::extend(&mut self.labels, label)?;
        memory::push(&mut self.labels, 0)?;
        self.known.insert(label.to_vec(), self.known.len() as i32 + 1);
        Ok(self.known.len() as i32)
    }

    pub fn append(&mut self, later: &Self) -> Result<()> {
        let mut own_codes = vec![0];
        for label in later.labels.split(|&byte| byte == 0) {
            own_codes.push(self.code(label)?);
        }
        self.has_misfit |= later.has_misfit;
        memory::reserve(&mut self.codes, later.codes.len())?;
        self.codes.extend(later.codes.iter().map(|&code| own_codes[code as usize]));
        memory::extend(&mut self.numbers, &later.numbers)
    }
}
