//! Settings written as `name=value,name=value`.

use crate::text::quoted;

pub fn pairs(text: &str) -> impl Iterator<Item = Result<(&str, &str), String>> {
    text.split(',').map(str::trim).filter(|pair| !pair.is_empty()).map(|pair| {
        let (name, value) =
            pair.split_once('=').ok_or_else(|| format!("{} is not of the form name=value", quoted(pair)))?;
        Ok((name.trim(), value.trim()))
    })
}

pub fn power_of_two(name: &str, value: &str, range: std::ops::RangeInclusive<u32>) -> Result<u32, String> {
    let number = value.parse::<u32>().ok().filter(|number| number.is_power_of_two() && range.contains(number));
    number.ok_or_else(|| format!("{name} must be a power of two from {} to {}", range.start(), range.end()))
}
