//! The usual spellings of dates, read only to put them in order.

use jiff::civil::Date;

use super::token::Token;

const MONTHS: &str = "january february march april may june july august september october november december";
/// The name of a month, a time to the nanosecond and a zone fit into this many bytes.
const LONGEST_DATE: usize = 48;

/// A moment in seconds under each convention that can read it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moment {
    pub(super) day_first: Option<f64>,
    pub(super) month_first: Option<f64>,
}

impl Moment {
    fn certain(seconds: Option<f64>) -> Self {
        Self { day_first: seconds, month_first: seconds }
    }

    /// A date such as `2024-01-31`, `31.01.24`, `1/31/2024` or `Jan 31, 2024`, with or without a time.
    pub(super) fn spelled(text: &str) -> Option<Self> {
        if text.len() > LONGEST_DATE {
            return None;
        }
        let (day, time) = match text.find(':') {
            Some(colon) => {
                let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
                (day.strip_suffix('T').unwrap_or(day), time_of_day(&text[day.len()..])?)
            }
            None => (text, 0.0),
        };
        let Self { day_first, month_first } = calendar_day(day.trim())?;
        let moment = Self {
            day_first: day_first.map(|day| day + time),
            month_first: month_first.map(|day| day + time),
        };
        day_first.or(month_first).and(Some(moment))
    }

    /// A cell of a date column, which may also be `20240131`, a spreadsheet's serial number or a Unix time.
    pub(super) fn in_column(cell: Token) -> Option<Self> {
        let text = cell.text;
        if text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Self::spelled(&format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]));
        }
        Self::spelled(text).or_else(|| Some(Self::certain(Some(cell.number("a date").ok()?))))
    }
}

fn month_named(word: &str) -> Option<i8> {
    let word = word.to_ascii_lowercase();
    let place = MONTHS.split(' ').position(|name| word.len() >= 3 && name.starts_with(&word))?;
    Some(place as i8 + 1)
}

fn midnight(year: &str, month: &str, day: &str) -> Option<f64> {
    // Two-digit years follow POSIX: 69 is 1969, and 68 is 2068.
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        (4, year) => year,
        _ => return None,
    };
    let date = Date::new(year, month.parse().ok().or_else(|| month_named(month))?, day.parse().ok()?).ok()?;
    Some(date.duration_since(Date::constant(1970, 1, 1)).as_secs_f64())
}

fn calendar_day(text: &str) -> Option<Moment> {
    let parts: Vec<&str> =
        text.split(['-', '/', '.', ',', ' ', '年', '月', '日']).filter(|part| !part.is_empty()).collect();
    Some(match parts[..] {
        [year, month, day] if year.len() == 4 && month_named(year).is_none() => {
            Moment::certain(midnight(year, month, day))
        }
        [month, day, year] if month_named(month).is_some() => Moment::certain(midnight(year, month, day)),
        [day, month, year] if month_named(month).is_some() || text.matches('.').count() == 2 => {
            Moment::certain(midnight(year, month, day))
        }
        [a, b, year] if !text.contains([',', '.']) => {
            Moment { day_first: midnight(year, b, a), month_first: midnight(year, a, b) }
        }
        [month, year] if month_named(month).is_some() => Moment::certain(midnight(year, month, "1")),
        [year, month]
            if year.len() == 4
                && text.strip_prefix(year).is_some_and(|rest| rest.starts_with(['-', '/', '年'])) =>
        {
            Moment::certain(midnight(year, month, "1"))
        }
        _ => return None,
    })
}

/// Seconds since midnight UTC of `9:30`, `4:00:00 PM` or `16:00:00.5+05:30`.
fn time_of_day(text: &str) -> Option<f64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len());
    let units = text[..end].split(':').zip([3600.0, 60.0, 1.0]);
    let clock: f64 = units.map(|(part, unit)| Some(part.parse::<f64>().ok()? * unit)).sum::<Option<f64>>()?;
    let half_day = 12.0 * 3600.0;
    match text[end..].trim().to_ascii_uppercase().as_str() {
        "" | "Z" | "UTC" | "GMT" => Some(clock),
        "AM" => Some(clock % half_day),
        "PM" => Some(clock % half_day + half_day),
        offset if offset.starts_with(['+', '-']) => {
            let digits: i32 = offset.replace(':', "").parse().ok()?;
            let (hours, minutes) = if offset.len() <= 3 { (digits, 0) } else { (digits / 100, digits % 100) };
            Some(clock - f64::from(hours) * 3600.0 - f64::from(minutes) * 60.0)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_moment_agree() {
        let spellings = [
            "2024-06-30",
            "2024/6/30",
            "30.06.2024",
            "30/06/24",
            "6/30/2024",
            "30-Jun-24",
            "June 30, 2024",
            "2024年6月30日",
            "2024-06-30T00:00:00Z",
            "2024-06-30 05:30+05:30",
            "2024-06-29 20:00:00-0400",
            "6/30/2024 12:00 AM",
        ];
        for text in spellings {
            let moment = Moment::spelled(text).unwrap();
            assert_eq!(moment.day_first.or(moment.month_first), Some(1_719_705_600.0), "{text}");
        }
    }

    #[test]
    fn numbers_and_impossible_days_are_no_dates() {
        for text in
            ["2024.05", "2023-02-29", "13/13/2024", "1.234,50", "12", "1e-10", "1,5E-10", "a:b", "ééé 1"]
        {
            assert_eq!(Moment::spelled(text), None, "{text}");
        }
    }
}
