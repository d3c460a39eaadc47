//! What EXPRESS does with strings: substrings, LIKE, VALUE and FORMAT.

use super::value::{Data, Value};

/// A format may ask for at most this many characters or decimals.
const MAX_WIDTH: usize = 1000;

/// Returns the characters from `first` to `last`, which count from 1.
pub fn substring(text: &str, first: i64, last: i64) -> Option<String> {
    let skipped = usize::try_from(first.checked_sub(1)?).ok()?;
    let count = usize::try_from(last.checked_sub(first)?).ok()? + 1;

    let part: String = text.chars().skip(skipped).take(count).collect();
    (part.chars().count() == count).then_some(part)
}

/// Evaluates `subject LIKE pattern` (12.2.5).
pub fn is_like(subject: &str, pattern: &str) -> bool {
    let subject: Vec<char> = subject.chars().collect();

    // For each length, whether the pattern so far matches that much of the subject.
    let mut matches = vec![false; subject.len() + 1];
    matches[0] = true;

    let mut symbols = pattern.chars();
    while let Some(mut symbol) = symbols.next() {
        let is_negated = symbol == '!';
        if is_negated {
            symbol = symbols.next().unwrap_or('!');
        }
        let is_escaped = symbol == '\\';
        if is_escaped {
            symbol = symbols.next().unwrap_or('\\');
        }

        let mut next = vec![false; subject.len() + 1];
        for start in (0..=subject.len()).filter(|&start| matches[start]) {
            match symbol {
                '*' if !is_escaped => {
                    next[start..].fill(true);
                    break;
                }
                '&' if !is_escaped => next[subject.len()] = true,
                '$' if !is_escaped => {
                    next[start + subject[start..].iter().take_while(|&&it| it != ' ').count()] = true
                }
                _ if start < subject.len() => {
                    next[start + 1] |= fits(subject[start], symbol, is_escaped) != is_negated
                }
                _ => {}
            }
        }
        matches = next;
    }
    matches[subject.len()]
}

fn fits(character: char, symbol: char, is_escaped: bool) -> bool {
    match symbol {
        '@' if !is_escaped => character.is_alphabetic(),
        '^' if !is_escaped => character.is_uppercase(),
        '#' if !is_escaped => character.is_ascii_digit(),
        '?' if !is_escaped => true,
        _ => character == symbol,
    }
}

/// Evaluates VALUE (15.27).
pub fn number(text: &str) -> Option<Value> {
    let text = text.trim();
    if !text.trim_start_matches(['+', '-']).starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    match text.parse::<i64>() {
        Ok(integer) => Some(integer.into()),
        Err(_) => Some(Value::real(text.parse().ok()?)),
    }
}

/// Evaluates FORMAT (15.9), with a symbolic format such as `+8.2F`, a picture such as `#,###.##`, or none.
pub fn format(value: &Value, format: &str) -> Option<String> {
    let number = value.as_number()?;
    match format {
        "" if matches!(value.data, Data::Integer(_)) => symbolic(number, "7I"),
        "" => symbolic(number, "10E"),
        _ if format.contains('#') => Some(picture(number, format)),
        _ => symbolic(number, format),
    }
}

fn symbolic(number: f64, format: &str) -> Option<String> {
    let notation = format.chars().next_back()?;
    let sizes = format.strip_suffix(notation)?.trim_start_matches(['+', '-']);
    let (width_text, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (width, Some(decimals.parse::<usize>().ok()?.min(MAX_WIDTH))),
        None => (sizes, None),
    };
    let width = width_text.parse::<usize>().ok()?.min(MAX_WIDTH);

    let digits = match notation {
        'I' => format!("{:.0}", number.abs().round()),
        'F' => format!("{:.*}", decimals.unwrap_or(2), number.abs()),
        'E' => {
            // A sign, the first digit, the point and the exponent take seven characters.
            let plain = format!("{:.*E}", decimals.unwrap_or(width.saturating_sub(7)), number.abs());
            let (mantissa, exponent) = plain.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };

    let sign = match (number < 0.0, format.starts_with('+')) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => " ",
    };
    if width_text.starts_with('0') {
        return Some(format!("{sign}{digits:0>rest$}", rest = width.saturating_sub(1)));
    }
    Some(format!("{:>width$}", format!("{sign}{digits}")))
}

/// If a picture has both a comma and a full stop, the last one is the decimal mark.
fn picture(number: f64, picture: &str) -> String {
    let mark = if picture.contains('.') { picture.rfind(['.', ',']) } else { None };
    let (whole_part, fraction_part) = picture.split_at(mark.unwrap_or(picture.len()));

    let plain = format!("{:.*}", fraction_part.matches('#').count().min(MAX_WIDTH), number.abs());
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let signed = |symbol: char| match (symbol, number < 0.0) {
        ('+', true) => '-',
        ('-' | '(' | ')', false) => ' ',
        _ => symbol,
    };

    // The whole part is filled from the right. Digits that have no place go before it.
    let mut digits = whole.chars().rev().peekable();
    let mut reversed = Vec::new();
    for symbol in whole_part.chars().rev() {
        reversed.push(match symbol {
            '#' => digits.next().unwrap_or(' '),
            '.' | ',' if digits.peek().is_none() => ' ',
            _ => signed(symbol),
        });
    }
    reversed.extend(digits);

    let mut decimals = fraction.chars();
    let rest = fraction_part
        .chars()
        .map(|symbol| if symbol == '#' { decimals.next().unwrap_or('0') } else { signed(symbol) });
    reversed.into_iter().rev().chain(rest).collect()
}
