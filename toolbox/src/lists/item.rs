//! One point of a list.

use crate::number::Complex;
use crate::parameter::Parameter;
use std::borrow::Cow;

#[derive(Clone)]
pub struct Item {
    /// A value of c.
    pub point: Complex,
    /// Its line in text, from 1; else its index, from 0.
    pub place: u64,
    /// The point as the list has it, if that is a value of another parameter.
    written: Option<Box<(Parameter, Complex)>>,
}

impl Item {
    pub fn new(point: Complex, place: u64) -> Item {
        Item { point, place, written: None }
    }

    pub fn of_value(parameter: Parameter, value: Complex, place: u64) -> Item {
        if parameter == Parameter::C {
            return Item::new(value, place);
        }
        Item { point: parameter.to_c(&value), place, written: Some(Box::new((parameter, value))) }
    }

    /// The point as a value of `parameter`. See [`Parameter::convert`] for `places`.
    pub fn value(&self, parameter: Parameter, places: Option<u32>) -> Cow<'_, Complex> {
        let (own, value) = match self.written.as_deref() {
            Some((own, value)) => (*own, value),
            None => (Parameter::C, &self.point),
        };
        match own == parameter {
            true => Cow::Borrowed(value),
            false => Cow::Owned(own.convert(value, parameter, places)),
        }
    }

    pub fn conjugate(&self) -> Item {
        let written =
            self.written.as_deref().map(|(own, value)| Box::new((*own, value.conjugate())));
        Item { point: self.point.conjugate(), place: self.place, written }
    }

    pub fn at(self, place: u64) -> Item {
        Item { place, ..self }
    }
}
