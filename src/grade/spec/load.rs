//! From a spec's text to a [`Spec`], or to an error with its line.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tharsis_syscalls::linux;
use tharsis_syscalls::mars::SERVICES;
use toml::{Spanned, Value};

use super::devices;
use super::flaw::{Checked, Flaw, flaw};
use super::value::{Datum, Element};
use super::written::{self, FileSource, Observable};
use super::{
    Budget, BuildSetup, Call, Expected, ExpectedFile, Forbid, Input, Leniency, Limits, Location, NamedFile, Spec, Test,
};
use crate::Assembler;
use crate::assembler::decode::decode;
use crate::assembler::describe_io_error;
use crate::codecs::Codec;
use crate::diagnostic::Style;
use crate::grade::submissions::IntakeLimits;
use crate::grade::{build, judge};
use crate::isa::{Instruction, InstructionSet, reference, register};
use crate::number::parse_integer;
use crate::program::elf::ElfSettings;
use crate::program::memory_map::parse_memory_size;
use crate::text::quoted;

const COMPILED_HEAP: u32 = 64 << 20;
const VERSION: u32 = 1;
const DEFAULT_LIMITS: Limits =
    Limits { steps: 50_000_000, time: Duration::from_secs(10), output_bytes: 1 << 20, file_bytes: 32 << 20 };

/// Reads a spec from its bytes. The error is ready to print.
pub fn load(path: &Path, bytes: &[u8], style: Style) -> Result<Spec, String> {
    let text = super::text::clean(bytes);
    let mut loader = Loader { folder: path.parent().unwrap_or(Path::new("")).to_owned(), files: HashMap::new() };
    let written = toml::from_str(&text).map_err(|error| Flaw::from_toml(&error));
    written.and_then(|written| loader.spec(written)).map_err(|flaw| flaw.render(path, &text, style))
}

struct Loader {
    folder: PathBuf,
    /// Tests that name one file share its bytes.
    files: HashMap<String, Arc<Vec<u8>>>,
}

fn limits(
    defaults: Limits,
    steps: Option<u64>,
    seconds: Option<written::Positive>,
    sizes: [Option<written::Size>; 2],
) -> Limits {
    Limits {
        steps: steps.unwrap_or(defaults.steps),
        time: seconds.map_or(defaults.time, |seconds| Duration::from_secs_f64(seconds.0)),
        output_bytes: sizes[0].map_or(defaults.output_bytes, |size| size.0),
        file_bytes: sizes[1].map_or(defaults.file_bytes, |size| size.0),
    }
}

impl Loader {
    fn read<T>(&mut self, path: &str, at: &Spanned<T>) -> Checked<Arc<Vec<u8>>> {
        if !self.files.contains_key(path) {
            let bytes = std::fs::read(self.folder.join(path.replace('\\', "/"))).map_err(|error| Flaw {
                help: Some("paths are relative to the spec".to_owned()),
                ..flaw(at, format!("cannot read {}: {}", quoted(path), describe_io_error(&error)))
            })?;
            self.files.insert(path.to_owned(), Arc::new(bytes));
        }
        Ok(self.files[path].clone())
    }

    fn named_file(&mut self, path: &written::Path) -> Checked<NamedFile> {
        let name = path.get_ref().rsplit(['/', '\\']).next().unwrap_or_default();
        Ok((name.to_owned(), self.read(path.get_ref(), path)?.to_vec()))
    }

    fn spec(&mut self, written: written::Spec) -> Checked<Spec> {
        if let Some(version) = written.version.as_ref().filter(|version| *version.get_ref() != VERSION) {
            return Err(flaw(version, format!("this Tharsis reads specs of version {VERSION}")));
        }
        let memory = written
            .memory
            .as_ref()
            .map(|size| parse_memory_size(&size.get_ref().0.to_string()).map_err(|problem| flaw(size, problem)));
        let instruction_set = if written.mars.release2 { InstructionSet::Release2 } else { InstructionSet::Mars };
        let elf = ElfSettings { personality: written.syscalls, heap_bytes: COMPILED_HEAP, ..ElfSettings::default() };
        let assembler = memory
            .transpose()?
            .into_iter()
            .fold(Assembler { instruction_set, elf, ..Assembler::new() }, Assembler::memory)
            .layout(written.mars.memory_config)
            .delayed_branching(written.mars.delayed_branching)
            .self_modifying_code(written.mars.self_modifying_code)
            .start_at_main(written.mars.start_at_main);
        let setup = BuildSetup {
            assembler,
            warnings_as_errors: written.mars.warnings_as_errors,
            engine: Default::default(),
            accepts_elf: !written.forbid.elf,
            main: written.main.clone(),
            driver: written.driver.as_ref().map(|path| self.named_file(path)).transpose()?,
            link: written.link.iter().map(|path| self.named_file(path)).collect::<Checked<_>>()?,
            provide: written.provide.iter().map(|path| self.named_file(path)).collect::<Checked<_>>()?,
        };
        let build_reference = |path: &written::Path| {
            build::build_from_disk(&setup, &self.folder.join(path.get_ref())).map_err(|failed| Flaw {
                help: Some(failed.message),
                ..flaw(path, "the reference solution cannot be assembled")
            })
        };
        let reference = written.reference.as_ref().map(build_reference).transpose()?;
        let defaults =
            limits(DEFAULT_LIMITS, written.max_steps, written.max_seconds, [written.max_output, written.max_file_size]);
        let mut tests: Vec<Test> = Vec::new();
        for entry in &written.test {
            let (name, mut test) = (&entry.get_ref().name, self.test(entry.get_ref(), defaults, &written)?);
            if tests.iter().any(|earlier| earlier.name == test.name) {
                return Err(flaw(name, "another test has this name"));
            }
            match (observables(entry.get_ref(), &test), &reference, &entry.get_ref().from_reference) {
                (_, None, Some(asked)) => return Err(flaw(asked, "the spec names no `reference` solution")),
                (wanted, Some(reference), _) if !wanted.is_empty() => {
                    take_from_reference(reference, &mut test, &wanted).map_err(|failed| Flaw {
                        help: Some(failed.message),
                        ..flaw(name, "the reference solution fails this test")
                    })?
                }
                _ => {}
            }
            tests.push(test);
        }
        if tests.is_empty() {
            return Err(Flaw {
                span: 0..0,
                message: "the spec has no [[test]]".to_owned(),
                help: Some("`tharsis init` writes a starter spec".to_owned()),
            });
        }
        let mut intake = IntakeLimits::default();
        intake.unpacked_bytes = written.max_submission_size.map_or(intake.unpacked_bytes, |size| size.0);
        let (name, weights, hidden_visibility) = (written.name, written.weights, written.hidden_visibility);
        Ok(Spec { name, setup, intake, forbid: forbid(&written.forbid)?, weights, hidden_visibility, tests })
    }

    /// `inputs` are the files that a codec may be applied to.
    fn file(
        &mut self,
        source: &Spanned<FileSource>,
        inputs: &BTreeMap<String, Spanned<FileSource>>,
    ) -> Checked<ExpectedFile> {
        let (name, of) = match source.get_ref() {
            FileSource::Path(path) => return Ok(ExpectedFile { bytes: self.read(path, source)?, codec: None }),
            FileSource::Text(text) => return Ok(ExpectedFile { bytes: Arc::new(text.clone().into()), codec: None }),
            FileSource::Packed { codec, of } => (codec, of),
        };
        let unknown = || {
            flaw(source, format!("there is no codec {}", quoted(name)))
                .suggesting(name, Codec::ALL.iter().map(|codec| codec.name()))
        };
        let (codec, mut packed) = (Codec::from_name(name).ok_or_else(unknown)?, Vec::new());
        let text = match inputs.get(of) {
            Some(input) => self.file(input, &BTreeMap::new())?.bytes,
            None => self.read(of, source).map_err(|flaw| Flaw {
                help: Some("`of` names one of the test's `files`, or a path".to_owned()),
                ..flaw
            })?,
        };
        codec.compress(text.as_slice(), &mut packed).map_err(|error| flaw(source, error.to_string()))?;
        Ok(ExpectedFile { bytes: Arc::new(packed), codec: Some(codec) })
    }

    fn either(&mut self, key: &str, text: Option<&String>, path: Option<&written::Path>) -> Checked<Option<Vec<u8>>> {
        match (text, path) {
            (Some(_), Some(path)) => Err(flaw(path, format!("a test has `{key}` or `{key}_file`, not both"))),
            (_, Some(path)) => Ok(Some(self.read(path.get_ref(), path)?.to_vec())),
            (text, None) => Ok(text.map(|text| text.clone().into())),
        }
    }

    fn test(&mut self, written: &written::Test, defaults: Limits, spec: &written::Spec) -> Checked<Test> {
        let seed = spec.seed;
        let call = written.call.as_ref().map(|label| {
            let datum = |value: &Spanned<Value>| {
                Datum::try_from(value.get_ref().clone()).map_err(|problem| flaw(value, problem))
            };
            let arguments = written.args.iter().map(datum).collect::<Checked<_>>()?;
            Ok(Call { label: label.clone(), arguments, check_convention: written.convention.unwrap_or(true), seed })
        });
        let call = call.transpose()?;
        if call.is_none() && (written.returns.is_some() || written.convention.is_some()) {
            return Err(flaw(&written.name, "`returns` and `convention` need a `call`"));
        }
        let mut files = BTreeMap::new();
        for (name, source) in &written.files {
            files.insert(name.clone(), self.file(source, &written.files)?.bytes);
        }
        let stdout = self.either("stdout", written.stdout.as_ref(), written.stdout_file.as_ref())?;
        let pattern = |pattern: &Spanned<String>| {
            let built = regex_lite::RegexBuilder::new(pattern.get_ref()).case_insensitive(written.ignore_case).build();
            built.map_err(|error| flaw(pattern, format!("this is not a regular expression: {error}")))
        };
        let (connections, bitmap) = devices::connections(spec, written)?;
        let expected = Expected {
            stdout: written.stdout.clone().or(stdout.map(|bytes| decode(&bytes, None).replace("\r\n", "\n"))),
            stdout_pattern: written.stdout_regex.as_ref().map(pattern).transpose()?,
            leniency: Leniency {
                ignore_whitespace: written.ignore_whitespace,
                ignore_case: written.ignore_case,
                tolerance: written.tolerance.map(|tolerance| tolerance.0),
            },
            exit_code: written.exit_code,
            files: written
                .expect_files
                .iter()
                .map(|(name, source)| Ok((name.clone(), self.file(source, &written.files)?)))
                .collect::<Checked<_>>()?,
            returns: written.returns.clone(),
            registers: registers(&written.expect_registers)?,
            memory: locations(&written.expect_memory, call.as_ref())?,
            frame: written
                .expect_frame
                .as_ref()
                .map(|path| devices::frame(&self.read(path.get_ref(), path)?, path, bitmap.as_ref()))
                .transpose()?,
            wrong_units: written.max_wrong_units,
            events: written.expect_events.as_deref().map(devices::events).transpose()?,
        };
        if let Some(trip) = written.round_trip.as_ref().filter(|trip| !files.contains_key(&trip.get_ref().of)) {
            return Err(flaw(trip, "`of` must name one of the test's `files`"));
        }
        let input = Input {
            limits: limits(
                defaults,
                written.max_steps,
                written.max_seconds,
                [written.max_output, written.max_file_size],
            ),
            stdin: self.either("stdin", written.stdin.as_ref(), written.stdin_file.as_ref())?.unwrap_or_default(),
            arguments: written.args.iter().filter(|_| call.is_none()).map(program_argument).collect::<Checked<_>>()?,
            files,
            registers: registers(&written.set_registers)?,
            memory: locations(&written.set_memory, call.as_ref())?,
            call,
            devices: connections,
            bitmap,
            logged: expected.events.as_deref().map(devices::kinds_of).unwrap_or_default(),
        };
        Ok(Test {
            name: written.name.get_ref().clone(),
            points: written.points.map_or(1.0, |points| points.0),
            hidden: written.hidden,
            input,
            expected,
            round_trip: written.round_trip.as_ref().map(|trip| trip.get_ref().clone()),
            budget: written.budget.as_ref().map(budget).transpose()?,
        })
    }
}

fn program_argument(value: &Spanned<Value>) -> Checked<String> {
    match value.get_ref() {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        _ => Err(flaw(value, "a program's arguments are strings; other values need a `call`")),
    }
}

fn registers(written: &BTreeMap<Spanned<String>, Datum>) -> Checked<Vec<(u8, Datum)>> {
    let entry = |(name, datum): (&Spanned<String>, &Datum)| {
        let spelled = format!("${}", name.get_ref().trim_start_matches('$'));
        let number = register::parse(&spelled).filter(|&number| number != register::ZERO);
        let number =
            number.ok_or_else(|| flaw(name, "this is not a register").suggesting(&spelled, register::NAMES))?;
        match (number >= register::F0, datum) {
            (true, Datum::Number(Element::Double, _)) if number % 2 == 1 => {
                Err(flaw(name, "a double needs an even register"))
            }
            (true, Datum::Number(Element::Float | Element::Double, _)) => Ok((number, datum.clone())),
            (true, _) => Err(flaw(name, "this register holds a float, such as 1.0, or { double = 1.0 }")),
            (false, Datum::Number(Element::Double, _)) => Err(flaw(name, "a double needs a floating-point register")),
            (false, _) => Ok((number, datum.clone())),
        }
    };
    written.iter().map(entry).collect()
}

fn locations(written: &BTreeMap<Spanned<String>, Datum>, call: Option<&Call>) -> Checked<Vec<(Location, Datum)>> {
    let entry = |(name, datum): (&Spanned<String>, &Datum)| {
        let argument = name.get_ref().strip_prefix("arg").and_then(|index| index.parse::<usize>().ok()).zip(call);
        let location = match argument.map(|(index, call)| (index, call.arguments.get(index))) {
            Some((index, Some(Datum::Array(..) | Datum::Text(_)))) => Location::Argument(index),
            Some(_) => return Err(flaw(name, "no string or array is passed there; arguments count from arg0")),
            None => parse_integer(name.get_ref())
                .map_or(Location::Label(name.get_ref().clone()), |address| Location::Address(address as u32)),
        };
        Ok((location, datum.clone()))
    };
    written.iter().map(entry).collect()
}

fn budget(written: &Spanned<written::Budget>) -> Checked<Budget> {
    let written::Budget { instructions, cycles, zero_at } = *written.get_ref();
    let full =
        instructions.xor(cycles).ok_or_else(|| flaw(written, "a budget has either `instructions` or `cycles`"))?.0;
    let zero_at = Some(zero_at.map_or(full, |zero_at| zero_at.0)).filter(|&zero_at| zero_at >= full);
    Ok(Budget {
        weighted: cycles.is_some(),
        full,
        zero_at: zero_at.ok_or_else(|| flaw(written, "`zero_at` must not be below the budget"))?,
    })
}

fn forbid(written: &written::Forbid) -> Checked<Forbid> {
    let instruction = |name: &Spanned<String>| {
        let known = reference::mnemonics()
            .chain(Instruction::all().map(|form| form.mnemonic))
            .find(|known| known.eq_ignore_ascii_case(name.get_ref()));
        known
            .map(str::to_owned)
            .ok_or_else(|| flaw(name, "this is not an instruction").suggesting(name.get_ref(), reference::mnemonics()))
    };
    let syscall = |value: &Spanned<Value>| {
        let (number, name) = (value.get_ref().as_integer(), value.get_ref().as_str().unwrap_or_default());
        let known = SERVICES.iter().find(|service| Some(service.0.into()) == number || service.1 == name);
        let linux = number
            .and_then(|number| u32::try_from(number).ok())
            .filter(|&number| linux::service_name(number).is_some());
        known
            .map(|service| service.0)
            .or(linux)
            .ok_or_else(|| flaw(value, "this is not a syscall").suggesting(name, SERVICES.map(|service| service.1)))
    };
    Ok(Forbid {
        instructions: written.instructions.iter().map(instruction).collect::<Checked<_>>()?,
        pseudo: written.pseudo,
        syscalls: written.syscalls.iter().map(syscall).collect::<Checked<_>>()?,
    })
}

/// What the reference solution supplies: what the test asks for, or the usual if it expects nothing itself.
fn observables(written: &written::Test, test: &Test) -> Vec<Observable> {
    let Expected { stdout, stdout_pattern, exit_code, files, returns, registers, memory, frame, events, .. } =
        &test.expected;
    let expects = [
        stdout.is_some(),
        stdout_pattern.is_some(),
        exit_code.is_some(),
        returns.is_some(),
        test.round_trip.is_some(),
        frame.is_some(),
        events.is_some(),
    ];
    match &written.from_reference {
        Some(asked) => asked.get_ref().clone(),
        None if expects.contains(&true) || files.len() + registers.len() + memory.len() > 0 => Vec::new(),
        None if test.input.call.is_some() => vec![Observable::Returns, Observable::Memory, Observable::Stdout],
        None => vec![Observable::Stdout, Observable::ExitCode, Observable::Files, Observable::Frame],
    }
}

fn take_from_reference(
    reference: &build::Built,
    test: &mut Test,
    wanted: &[Observable],
) -> Result<(), crate::grade::verdict::Failed> {
    let wants = |observable| wanted.contains(&observable);
    if test.expected.events.is_none() {
        let kinds = [(Observable::Sleeps, "sleep"), (Observable::Notes, "note"), (Observable::Digits, "digits")];
        test.input.logged =
            kinds.into_iter().filter(|&(observable, _)| wants(observable)).map(|(_, kind)| kind).collect();
    }
    let (observed, expected) = (judge::observe(reference, &test.input)?, &mut test.expected);
    expected.frame = expected.frame.take().or(observed.frame.filter(|_| wants(Observable::Frame)));
    expected.events = expected.events.take().or(observed.events);
    expected.stdout = expected.stdout.take().or(observed.stdout.filter(|_| wants(Observable::Stdout)));
    expected.exit_code = expected.exit_code.or(observed.exit_code.filter(|_| wants(Observable::ExitCode)));
    expected.returns = expected.returns.take().or(observed.returns.filter(|_| wants(Observable::Returns)));
    expected.memory.extend(observed.memory.into_iter().filter(|_| wants(Observable::Memory)));
    for (name, file) in observed.files.into_iter().filter(|_| wants(Observable::Files)) {
        expected.files.entry(name).or_insert(file);
    }
    Ok(())
}
