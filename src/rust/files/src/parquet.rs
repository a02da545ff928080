//! Reads the plain columns of Parquet files, with Apache's reader.

use std::{fs::File, path::Path};

use palmstat_core::base::Job;
use parquet::basic::{ConvertedType as Meaning, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader as Reader, ColumnReaderImpl};
use parquet::data_type::{AsBytes, DataType};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescPtr;
use rayon::prelude::*;

use crate::column::Column;
use crate::{Result, unreadable};

/// What a column is in R, and what its whole numbers are divided by to get there. `None` for a
/// list, a record, and what R has no type for.
fn kind(column: &ColumnDescPtr) -> Option<(&'static str, f64)> {
    let per_second = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 1e3,
        TimeUnit::MICROS => 1e6,
        TimeUnit::NANOS => 1e9,
    };
    Some(match (column.physical_type(), column.converted_type(), column.logical_type_ref()) {
        _ if column.path().parts().len() > 1 || column.max_rep_level() > 0 => return None,
        (_, _, Some(LogicalType::Timestamp { unit, .. })) => ("time", per_second(unit)),
        (Type::INT96, ..) => ("time", 1e3),
        (_, Meaning::DATE, _) => ("date", 1.0),
        (_, Meaning::DECIMAL, _) => ("double", 10f64.powi(column.type_scale())),
        (Type::BOOLEAN, ..) => ("logical", 1.0),
        (Type::INT32 | Type::INT64, ..) => ("integer", 1.0),
        (Type::FLOAT | Type::DOUBLE, ..) => ("double", 1.0),
        (Type::BYTE_ARRAY, ..) => ("text", 1.0),
        (Type::FIXED_LEN_BYTE_ARRAY, ..) => return None,
    })
}

fn open(path: &Path) -> Result<SerializedFileReader<File>> {
    SerializedFileReader::new(File::open(path).map_err(unreadable)?).map_err(unreadable)
}

pub struct Table {
    pub columns: Vec<Column>,
    pub count: f64,
    /// The name and the kind of every column.
    pub fields: Vec<(String, Option<&'static str>)>,
}

/// The `chosen` columns in all rows, or in those that are `wanted`, in increasing order.
pub fn read(
    path: &Path,
    chosen: &[(usize, bool)],
    wanted: Option<&[usize]>,
    job: &Job,
) -> Result<Table> {
    let mut columns = Column::for_each(chosen);
    let read_one = |(column, &(place, _))| Sink { column, wanted, row: 0, job }.read(path, place);
    columns.par_iter_mut().zip(chosen).try_for_each(read_one)?;
    let file = open(path)?;
    let about = file.metadata().file_metadata();
    let field = |own: &ColumnDescPtr| (own.name().to_owned(), kind(own).map(|(kind, _)| kind));
    let fields = about.schema_descr().columns().iter().map(field).collect();
    Ok(Table { columns, count: about.num_rows() as f64, fields })
}

struct Sink<'a> {
    column: &'a mut Column,
    wanted: Option<&'a [usize]>,
    row: usize,
    job: &'a Job<'a>,
}

impl Sink<'_> {
    fn read(&mut self, path: &Path, place: usize) -> Result<()> {
        // Threads that shared one open file would move each other's place in it.
        let file = open(path)?;
        let about = file.metadata().file_metadata().schema_descr().column(place);
        let divisor = kind(&about).map_or(1.0, |(_, divisor)| divisor);
        let mask = match about.converted_type() {
            Meaning::UINT_32 => i128::from(u32::MAX),
            Meaning::UINT_64 => i128::from(u64::MAX),
            _ => -1,
        };
        // An identifier may have more digits than a double holds.
        let whole = |column: &mut Column, value: i128| match value & mask {
            value if !column.is_numeric => column.push_label(value.to_string().as_bytes()),
            value if divisor == 1.0 && value.unsigned_abs() > 1 << 53 => column.push_number(None),
            value => column.push_number(Some(value as f64 / divisor)),
        };
        // A decimal's bytes come with the highest first, and that has the sign.
        let bytes = |column: &mut Column, bytes: &[u8]| match bytes.split_first() {
            Some((&first, rest)) if about.converted_type() == Meaning::DECIMAL => whole(
                column,
                rest.iter().fold((first as i8).into(), |sum, &low| sum << 8 | low as i128),
            ),
            _ if column.is_numeric => column.push_missing(),
            _ => column.push_label(bytes),
        };
        for group in 0..file.num_row_groups() {
            let reader = file.get_row_group(group).and_then(|group| group.get_column_reader(place));
            match reader.map_err(unreadable)? {
                Reader::BoolColumnReader(r) => self.fill(r, |c, &v| whole(c, v.into())),
                Reader::Int32ColumnReader(r) => self.fill(r, |c, &v| whole(c, v.into())),
                Reader::Int64ColumnReader(r) => self.fill(r, |c, &v| whole(c, v.into())),
                Reader::Int96ColumnReader(r) => self.fill(r, |c, v| whole(c, v.to_millis().into())),
                Reader::FloatColumnReader(r) => self.fill(r, |c, &v| c.push_number(Some(v.into()))),
                Reader::DoubleColumnReader(r) => self.fill(r, |c, &v| c.push_number(Some(v))),
                Reader::ByteArrayColumnReader(r) => self.fill(r, |c, v| bytes(c, v.as_bytes())),
                Reader::FixedLenByteArrayColumnReader(r) => {
                    self.fill(r, |c, v| bytes(c, v.as_bytes()))
                }
            }?;
        }
        Ok(())
    }

    fn fill<T: DataType>(
        &mut self,
        mut reader: ColumnReaderImpl<T>,
        push: impl Fn(&mut Column, &T::T) -> palmstat_core::base::Result<()>,
    ) -> Result<()> {
        while self.wanted.is_none_or(|rows| !rows.is_empty()) {
            self.job.check()?;
            let (mut levels, mut values) = (Vec::new(), Vec::new());
            let read = reader.read_records(4096, Some(&mut levels), None, &mut values);
            let (count @ 1.., ..) = read.map_err(unreadable)? else { break };
            // Only the values that are there are stored. A missing one has the level 0.
            let mut values = values.iter();
            for k in 0..count {
                let value = if levels.get(k) == Some(&0) { None } else { values.next() };
                match self.wanted {
                    Some([first, rest @ ..]) if *first == self.row + k => self.wanted = Some(rest),
                    Some(_) => continue,
                    None => {}
                }
                match value {
                    Some(value) => push(self.column, value)?,
                    None => self.column.push_missing()?,
                }
            }
            self.row += count;
        }
        Ok(())
    }
}
