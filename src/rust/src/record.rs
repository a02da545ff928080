//! Reads one of R's named lists, strictly: every field must be asked for, and every field that is
//! asked for must be there. So a misspelling on either side is an error, and never a default.

use std::marker::PhantomData;

use extendr_api::AsTypedSlice;
use extendr_api::prelude::*;
use palmstat_core::base::{Error as Failure, Result};

/// The fields that have not been read yet. What is read borrows from the list, for `'a`.
pub struct Record<'a> {
    name: &'static str,
    unread: Vec<(&'static str, Robj)>,
    list: PhantomData<&'a Robj>,
}

/// Reads all of `list` with `reader`. Errors call the list `name`.
pub fn read<'a, T>(
    list: &'a Robj,
    name: &'static str,
    reader: impl FnOnce(&mut Record<'a>) -> Result<T>,
) -> Result<T> {
    Record::open(list, name)?.read_all(reader)
}

/// Reads each element of a list of records.
pub fn read_each<'a, T>(
    list: &'a Robj,
    name: &'static str,
    reader: impl Fn(&mut Record<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    Record::open(list, name)?.read_elements(reader)
}

impl<'a> Record<'a> {
    fn open(list: &Robj, name: &'static str) -> Result<Self> {
        let Some(list) = list.as_list() else {
            return Err(Failure::BadRequest(format!("`{name}` is not a list")));
        };
        let unread = match list.names() {
            Some(names) => names.zip(list.values()).collect(),
            None => list.values().map(|value| ("", value)).collect(),
        };
        Ok(Self { name, unread, list: PhantomData })
    }

    fn read_all<T>(mut self, reader: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let value = reader(&mut self)?;
        match self.unread.first() {
            Some((field, _)) => Err(self.fault(field, "is unknown")),
            None => Ok(value),
        }
    }

    fn read_elements<T>(self, reader: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut values = Vec::new();
        for (_, element) in &self.unread {
            values.push(Self::open(element, self.name)?.read_all(&reader)?);
        }
        Ok(values)
    }

    fn fault(&self, field: &str, complaint: &str) -> Failure {
        Failure::BadRequest(format!("`{}${field}` {complaint}", self.name))
    }

    /// The error for a field that holds a `word` which names nothing.
    pub fn unknown(&self, field: &str, word: &str) -> Failure {
        self.fault(field, &format!("cannot be \"{word}\""))
    }

    fn take(&mut self, field: &str) -> Result<Robj> {
        match self.unread.iter().position(|(name, _)| *name == field) {
            Some(position) => Ok(self.unread.remove(position).1),
            None => Err(self.fault(field, "is missing")),
        }
    }

    fn take_as<T>(&mut self, field: &str, convert: impl FnOnce(Robj) -> Option<T>) -> Result<T> {
        let value = self.take(field)?;
        convert(value).ok_or_else(|| self.fault(field, "has the wrong type"))
    }

    pub fn number(&mut self, field: &str) -> Result<f64> {
        self.take_as(field, |value| value.as_real().or(value.as_integer().map(f64::from)))
    }

    pub fn count(&mut self, field: &str) -> Result<usize> {
        Ok(self.number(field)? as usize)
    }

    pub fn flag(&mut self, field: &str) -> Result<bool> {
        self.take_as(field, |value| value.as_bool())
    }

    pub fn word(&mut self, field: &str) -> Result<&'a str> {
        self.take_as(field, |value| value.as_str())
    }

    pub fn words(&mut self, field: &str) -> Result<Vec<String>> {
        self.take_as(field, |value| value.as_string_vector())
    }

    pub fn numbers(&mut self, field: &str) -> Result<&'a [f64]> {
        self.take_as(field, |value| value.as_typed_slice())
    }

    pub fn integers(&mut self, field: &str) -> Result<&'a [i32]> {
        self.take_as(field, |value| value.as_typed_slice())
    }

    pub fn flags(&mut self, field: &str) -> Result<&'a [Rbool]> {
        self.take_as(field, |value| value.as_typed_slice())
    }

    pub fn function(&mut self, field: &str) -> Result<Function> {
        self.take_as(field, |value| value.as_function())
    }

    pub fn record<T>(
        &mut self,
        field: &'static str,
        reader: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        Self::open(&self.take(field)?, field)?.read_all(reader)
    }

    pub fn records<T>(
        &mut self,
        field: &'static str,
        reader: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        Self::open(&self.take(field)?, field)?.read_elements(reader)
    }

    /// Reads a field with one of the methods above, unless it is NULL. It must still be there.
    pub fn optional<T>(
        &mut self,
        field: &'static str,
        method: impl FnOnce(&mut Self, &'static str) -> Result<T>,
    ) -> Result<Option<T>> {
        let is_null = self.unread.iter().any(|(name, value)| *name == field && value.is_null());
        if is_null {
            self.take(field)?;
            return Ok(None);
        }
        method(self, field).map(Some)
    }

    pub fn optional_record<T>(
        &mut self,
        field: &'static str,
        reader: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.optional(field, |record, field| record.record(field, reader))
    }
}
