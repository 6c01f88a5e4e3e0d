//! One test of one submission.

use std::sync::Arc;

use super::build::Built;
use super::spec::value::Datum;
use super::spec::{Budget, Expected, ExpectedFile, Input, Location, RoundTrip, Spec, Test};
use super::trial::Trial;
use super::verdict::{Failed, TestResult, Verdict};
use super::{call, compare, displays, rules};
use crate::isa::register::{self, F0, V0};
use crate::number::grouped;
use crate::report::table::Cell;
use crate::text::{printable, quoted, shortened};
use crate::verify::mismatch;

pub fn judge(spec: &Spec, test: &Test, built: &Built) -> TestResult {
    let mut result = TestResult { score: test.points, ..TestResult::not_run(Verdict::Passed) };
    let outcome = Trial::run(built, &test.input).and_then(|trial| {
        result.instructions = trial.machine.instructions();
        rules::check_run(&spec.forbid, built, &trial.machine)?;
        let checked = trial.check_ending(&test.input).and_then(|()| check_results(&trial, &test.expected));
        checked.map_err(|failed| Failed::new(failed.verdict, failed.message + &trial.failed_opens()))?;
        if let Some((call, frame)) =
            test.input.call.as_ref().filter(|call| call.check_convention).zip(trial.frame.as_ref())
        {
            frame.check_convention(&trial.machine, &call.label)?;
        }
        test.round_trip.iter().try_for_each(|trip| round_trip(spec, built, &test.input, trip, &trial))?;
        Ok(test.budget.and_then(|budget| over_budget(spec, budget, &trial)))
    });
    match outcome {
        Ok(None) => result,
        Ok(Some((share, message))) => TestResult {
            verdict: Verdict::OverBudget,
            score: (test.points * share * 100.0).floor() / 100.0,
            message,
            ..result
        },
        Err(Failed { verdict, message }) => TestResult { verdict, score: 0.0, message, ..result },
    }
}

fn result_register(like: &Datum) -> u8 {
    if matches!(like, Datum::Number(element, _) if element.is_float()) { F0 } else { V0 }
}

fn check_results(trial: &Trial, expected: &Expected) -> Result<(), Failed> {
    let (stdout, leniency, machine) = (trial.stdout(), expected.leniency, &trial.machine);
    if let Some(text) = expected.stdout.as_ref().filter(|text| !compare::texts_match(text, &stdout, leniency)) {
        return Err(Failed::wrong(format!("the output differs {}", compare::diff(text, &stdout, leniency))));
    }
    if let Some(pattern) = expected.stdout_pattern.as_ref().filter(|pattern| !pattern.is_match(&stdout)) {
        return Err(Failed::wrong(format!(
            "the output does not match {}: it is \"{}\"",
            quoted(pattern.as_str()),
            printable(&shortened(&stdout, 400))
        )));
    }
    if let Some(status) = expected.exit_code.filter(|&status| status != trial.exit_code()) {
        return Err(Failed::wrong(format!("the exit code should be {status}, but is {}", trial.exit_code())));
    }
    expected.files.iter().try_for_each(|(name, file)| check_file(trial, name, file))?;
    let frame = expected.frame.as_ref().zip(trial.bitmap).and_then(|(frame, bitmap)| {
        displays::frame_difference(frame, &bitmap.frame(machine), expected.wrong_units, bitmap.base)
    });
    let events = || displays::event_difference(expected.events.as_ref()?, &trial.events);
    frame.or_else(events).map_or(Ok(()), |difference| Err(Failed::wrong(difference)))?;
    let check = |what: String, expected: &Datum, found: Option<Datum>| {
        compare::datum_difference(expected, found.as_ref(), leniency.tolerance)
            .map_or(Ok(()), |difference| Err(Failed::wrong(format!("{what} {difference}"))))
    };
    let returned = expected.returns.iter().map(|datum| ("the result in ", result_register(datum), datum));
    for (what, number, datum) in returned.chain(expected.registers.iter().map(|(number, datum)| ("", *number, datum))) {
        check(format!("{what}{}", register::name(number)), datum, call::register(machine, number, datum))?;
    }
    for (location, datum) in &expected.memory {
        let what = match location {
            Location::Label(label) => format!("the memory at {}", quoted(label)),
            Location::Address(address) => format!("the memory at {address:#010x}"),
            Location::Argument(index) => format!("the memory of argument {index}"),
        };
        check(what, datum, call::load(machine, trial.address(location)?, datum))?;
    }
    Ok(())
}

fn written<'a>(trial: &'a Trial, name: &str) -> Result<&'a [u8], Failed> {
    trial.host.file(name).ok_or_else(|| Failed::wrong(format!("the program did not write {}", quoted(name))))
}

fn check_file(trial: &Trial, name: &str, expected: &ExpectedFile) -> Result<(), Failed> {
    let difference = mismatch::describe(written(trial, name)?, &expected.bytes, expected.codec);
    difference.map_or(Ok(()), |difference| Err(Failed::wrong(format!("{} differs {difference}", quoted(name)))))
}

/// Runs the program again with nothing but what it packed.
fn round_trip(spec: &Spec, built: &Built, input: &Input, trip: &RoundTrip, packing: &Trial) -> Result<(), Failed> {
    let (original, packed) = (&input.files[&trip.of], written(packing, &trip.packed)?);
    let by_ratio = trip.max_ratio.map(|ratio| (ratio.0 * original.len() as f64) as u64);
    if let Some(bound) = trip.max_bytes.into_iter().chain(by_ratio).min().filter(|&bound| packed.len() as u64 > bound) {
        let (name, size, bound) = (quoted(&trip.packed), grouped(packed.len() as u64), grouped(bound));
        return Err(Failed::wrong(format!("{name} has {size} bytes, and may have at most {bound}")));
    }
    let files = [(trip.packed.clone(), Arc::new(packed.to_vec()))].into();
    let input = Input { stdin: trip.stdin.clone().into(), arguments: trip.args.clone(), files, ..input.clone() };
    let restore = || {
        let unpacking = Trial::run(built, &input)?;
        rules::check_run(&spec.forbid, built, &unpacking.machine)?;
        unpacking.check_ending(&input)?;
        check_file(
            &unpacking,
            trip.restored.as_ref().unwrap_or(&trip.of),
            &ExpectedFile { bytes: original.clone(), codec: None },
        )
    };
    restore().map_err(|failed| {
        Failed::new(failed.verdict, format!("on the way back from {}:\n{}", quoted(&trip.packed), failed.message))
    })
}

/// The share of the points that remains, and why.
fn over_budget(spec: &Spec, budget: Budget, trial: &Trial) -> Option<(f64, String)> {
    let machine = &trial.machine;
    let cycles = || machine.executed().iter().map(|executed| spec.weights.cycles(&machine.program, executed)).sum();
    let (spent, unit) =
        if budget.weighted { (cycles(), "cycles") } else { (machine.instructions() as f64, "instructions") };
    let share = if spent < budget.zero_at { (budget.zero_at - spent) / (budget.zero_at - budget.full) } else { 0.0 };
    let [used, full] = [spent, budget.full].map(|amount| Cell::amount(amount).display());
    (spent > budget.full)
        .then(|| (share, format!("the result is right, but takes {used} {unit}; full points need at most {full}")))
}

/// Everything that a reference solution shows on `input`.
pub fn observe(reference: &Built, input: &Input) -> Result<Expected, Failed> {
    let trial = Trial::run(reference, input)?;
    trial.check_ending(input)?;
    let changed = trial.host.file_names().filter_map(|name| {
        let bytes =
            trial.host.file(name).filter(|&bytes| input.files.get(name).is_none_or(|given| **given != bytes))?;
        Some((name.to_owned(), ExpectedFile { bytes: Arc::new(bytes.to_vec()), codec: None }))
    });
    let mut observed = Expected {
        stdout: Some(trial.stdout()),
        exit_code: Some(trial.exit_code()),
        files: changed.collect(),
        frame: trial.bitmap.map(|bitmap| bitmap.frame(&trial.machine)),
        events: (!input.logged.is_empty()).then(|| trial.events.iter().map(|logged| logged.event).collect()),
        ..Expected::default()
    };
    if let Some((call, frame)) = input.call.as_ref().zip(trial.frame.as_ref()) {
        observed.returns = frame.result(&trial.machine);
        for (index, argument) in
            call.arguments.iter().enumerate().filter(|(_, argument)| !matches!(argument, Datum::Number(..)))
        {
            observed.memory.extend(
                call::load(&trial.machine, frame.addresses[index], argument)
                    .map(|datum| (Location::Argument(index), datum)),
            );
        }
    }
    Ok(observed)
}
