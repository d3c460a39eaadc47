//! Writes values as an exchange file has them.

/// Returns a REAL with its full stop, such as `1.` or `2.5E-7`.
pub fn real(number: f64) -> String {
    let shortest = format!("{number:?}");
    let (mantissa, exponent) = shortest.split_once('e').unwrap_or((&shortest, ""));

    let mut text = mantissa.strip_suffix(".0").unwrap_or(mantissa).to_owned();
    if !text.contains('.') {
        text.push('.');
    }
    if !exponent.is_empty() {
        text += &format!("E{exponent}");
    }
    text
}
