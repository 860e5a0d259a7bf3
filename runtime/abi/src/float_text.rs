//! A float as Java's `Float.toString` specifies it.

/// The shortest text that reads back as `value`, such as `123.0`, `0.33333334` or `1.0E-4`.
pub fn float_text(value: f32) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    if value.is_nan() {
        return "NaN".to_string();
    } else if value.is_infinite() {
        return format!("{sign}Infinity");
    }
    let (digits, exponent) = shortest(value.abs());
    match exponent {
        -3..0 => format!("{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1)),
        0..7 => format!("{sign}{}", with_point(&digits, exponent as usize + 1)),
        _ => format!("{sign}{}E{exponent}", with_point(&digits, 1)),
    }
}

/// The significant digits, and the power of ten of the first.
fn shortest(value: f32) -> (String, i32) {
    // Java wants at least two digits, and breaks ties to even. Rust does that at a fixed precision.
    let any_shortest = split(&format!("{value:e}"));
    let nearest = format!("{value:.*e}", any_shortest.0.len().max(2) - 1);
    if nearest.parse() == Ok(value) { split(&nearest) } else { any_shortest }
}

fn split(scientific: &str) -> (String, i32) {
    let (digits, exponent) = scientific.split_once('e').unwrap_or((scientific, "0"));
    (digits.replace('.', "").trim_end_matches('0').to_string(), exponent.parse().unwrap_or(0))
}

fn with_point(digits: &str, whole: usize) -> String {
    let padded = format!("{digits:0<width$}", width = whole + 1);
    format!("{}.{}", &padded[..whole], &padded[whole..])
}

#[cfg(test)]
mod tests {
    use super::float_text;

    #[test]
    fn spells_floats_as_java_documents() {
        let cases = [
            (123.0, "123.0"),
            (1.0 / 3.0, "0.33333334"),
            (0.001, "0.001"),
            (0.0001, "1.0E-4"),
            (9_999_999.0, "9999999.0"),
            (10_000_000.0, "1.0E7"),
            (16_777_216.0, "1.6777216E7"),
            (2_097_152.0 + 0.25, "2097152.2"),
            (0.0, "0.0"),
            (-0.0, "-0.0"),
            (f32::MAX, "3.4028235E38"),
            (f32::from_bits(1), "1.4E-45"),
            (f32::NEG_INFINITY, "-Infinity"),
            (-f32::NAN, "NaN"),
        ];
        for (value, text) in cases {
            assert_eq!(float_text(value), text);
        }
    }
}
