//! Dates and times. The lexer has checked their syntax, so each field is at a known place.

use std::fmt;

use crate::scalars::Fault;

/// The four kinds of date and time. They print as in RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateTime {
    /// An instant. The number is its offset in minutes east of UTC.
    Offset(Date, Time, i16),
    /// A date and time in no particular zone.
    Local(Date, Time),
    /// A date alone.
    Date(Date),
    /// A time alone.
    Time(Time),
}

/// A day of the Gregorian calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    /// From 0 to 9999.
    pub year: u16,
    /// From 1 to 12.
    pub month: u8,
    /// From 1 to the length of the month.
    pub day: u8,
}

/// A time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    /// From 0 to 23.
    pub hour: u8,
    /// From 0 to 59.
    pub minute: u8,
    /// From 0 to 60, which is a leap second.
    pub second: u8,
    /// The fraction of the second. Further digits are cut off.
    pub nanosecond: u32,
}

impl DateTime {
    pub(crate) fn from_token(token: &str) -> Result<Self, Fault> {
        if token.as_bytes()[2] == b':' {
            return Time::from_token(token).map(Self::Time);
        }
        let date = Date::from_token(token)?;
        let Some(rest) = token.get("1979-05-27T".len()..) else { return Ok(Self::Date(date)) };
        let (time, offset) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
        let time = Time::from_token(time)?;
        let (sign, clock) = match offset.split_at_checked(1) {
            None => return Ok(Self::Local(date, time)),
            Some(("+", clock)) => (1, clock),
            Some(("-", clock)) => (-1, clock),
            Some(_) => return Ok(Self::Offset(date, time, 0)),
        };
        let Time { hour, minute, .. } =
            Time::from_token(clock).or(Err("an offset is at most 23:59"))?;
        Ok(Self::Offset(date, time, sign * (i16::from(hour) * 60 + i16::from(minute))))
    }
}

impl Date {
    fn from_token(token: &str) -> Result<Self, Fault> {
        let year = u16::from(two_digits(token, 0)) * 100 + u16::from(two_digits(token, 2));
        let (month, day) = (two_digits(token, 5), two_digits(token, 8));
        let is_leap =
            year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u8::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => return Err("a month is from 01 to 12"),
        };
        (1..=days)
            .contains(&day)
            .then_some(Self { year, month, day })
            .ok_or("this month has no such day")
    }
}

impl Time {
    fn from_token(token: &str) -> Result<Self, Fault> {
        let (hour, minute) = (two_digits(token, 0), two_digits(token, 3));
        let second = if token.len() > "07:32".len() { two_digits(token, 6) } else { 0 };
        let fraction = token.get("07:32:00.".len()..).unwrap_or_default();
        let digits = fraction.bytes().chain([b'0'; 9]).take(9);
        let nanosecond = digits.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
        let is_valid = hour < 24 && minute < 60 && second <= 60;
        is_valid
            .then_some(Self { hour, minute, second, nanosecond })
            .ok_or("a day has no such time")
    }
}

fn two_digits(token: &str, at: usize) -> u8 {
    token.as_bytes()[at..at + 2].iter().fold(0, |sum, digit| sum * 10 + (digit - b'0'))
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Offset(date, time, 0) => write!(f, "{date}T{time}Z"),
            Self::Offset(date, time, offset) => {
                let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.unsigned_abs());
                write!(f, "{date}T{time}{sign}{:02}:{:02}", minutes / 60, minutes % 60)
            }
            Self::Local(date, time) => write!(f, "{date}T{time}"),
            Self::Date(date) => date.fmt(f),
            Self::Time(time) => time.fmt(f),
        }
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fraction = format!(".{:09}", self.nanosecond);
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        write!(f, "{:02}:{:02}:{:02}{fraction}", self.hour, self.minute, self.second)
    }
}
