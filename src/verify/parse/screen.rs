//! Splits OpenQASM into statements, and lets through only those that a circuit file needs.

use super::braket;
use super::syntax::Expression;
use super::tokens::{Lexeme, Lexeme::*, Lexemes};
use crate::base::{Monitor, Result};
use crate::emit::QasmVersion;
use crate::verify::error::CircuitFileError;

/// Words that mean something to either outside parser, and so cannot be names. They are sorted, for a binary search.
const RESERVED: &str = "OPENQASM _ angle array barrier bit bool box break cal case complex const continue cos creg \
    ctrl def defcal defcalgrammar default delay duration else end exp extern false float for gate gphase if in \
    include input int inv let ln measure mutable negctrl opaque output pow pragma qreg qubit readonly reset \
    return sin sqrt stretch switch tan true uint void while";

/// Progress is reported, and a cancellation noticed, after so many statements.
const STATEMENTS_PER_REPORT: usize = 1024;

/// The most tokens in a statement of OpenQASM 3, which has room for a gate under thousands of controls.
const LONGEST_QASM3_STATEMENT: usize = 200_000;

/// The same for OpenQASM 2. `qasm` recurses once for each item of a list, and takes time quadratic in the length.
const LONGEST_QASM2_STATEMENT: usize = 1000;

/// A statement that is safe to parse.
pub(super) struct Screened<'a> {
    pub(super) tokens: Vec<Lexeme<'a>>,
    pub(super) line: usize,
    /// Whether later statements of OpenQASM 3 may depend on it.
    pub(super) declares: bool,
}

/// Where a file stands with Braket's verbatim box. We read one box, which holds all the gates.
#[derive(Clone, Copy, PartialEq, Eq)]
enum VerbatimBox {
    /// No gate has come yet.
    Possible,
    Impossible,
    Open,
    Closed,
}

pub(super) struct Screen<'a> {
    tokens: Lexemes<'a>,
    lines: usize,
    /// How many have been begun.
    statements: usize,
    monitor: &'a Monitor,
    version: QasmVersion,
    is_braket: bool,
    verbatim: VerbatimBox,
    reserved: Vec<&'static str>,
    /// The statement so far.
    taken: Vec<Lexeme<'a>>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(text: &'a str, monitor: &'a Monitor) -> Result<Self> {
        let mut tokens = Lexemes::new(text)?;
        let line = tokens.line;
        let version = match [tokens.advance(), tokens.advance(), tokens.advance()] {
            [Ok(Word("OPENQASM")), Ok(Integer(3) | Real(3.0 | 3.1)), Ok(Mark(';'))] => QasmVersion::Three,
            [Ok(Word("OPENQASM")), Ok(Real(2.0)), Ok(Mark(';'))] => QasmVersion::Two,
            [Ok(Word("OPENQASM")), _, Err(error)] => return Err(error),
            _ => return Err(CircuitFileError::NoHeader.at_line(line)),
        };
        let is_braket = version == QasmVersion::Three && braket::is_braket(text);
        Ok(Self {
            tokens,
            lines: text.lines().count(),
            statements: 0,
            monitor,
            version,
            is_braket,
            verbatim: if is_braket { VerbatimBox::Possible } else { VerbatimBox::Impossible },
            reserved: RESERVED.split_whitespace().collect(),
            taken: Vec::new(),
        })
    }

    pub(super) fn version(&self) -> QasmVersion {
        self.version
    }

    pub(super) fn is_braket(&self) -> bool {
        self.is_braket
    }

    /// Whether the gates so far stood in a verbatim box.
    pub(super) fn is_verbatim(&self) -> bool {
        self.verbatim == VerbatimBox::Closed
    }

    /// Passes over the beginning and the end of a verbatim box, which the outside parser does not know.
    fn skip_box(&mut self) -> Result<()> {
        if self.verbatim == VerbatimBox::Possible && self.tokens.current == Mark('#') {
            for token in [Mark('#'), Word("pragma"), Word("braket"), Word("verbatim"), Word("box"), Mark('{')]
            {
                self.expect(token)?;
            }
            self.verbatim = VerbatimBox::Open;
        }
        if self.verbatim == VerbatimBox::Open && matches!(self.tokens.current, Mark('}') | End) {
            self.expect(Mark('}'))?;
            self.verbatim = VerbatimBox::Closed;
        }
        self.taken.clear();
        Ok(())
    }

    /// The next statement, if there is one.
    pub(super) fn next(&mut self) -> Result<Option<Screened<'a>>> {
        self.skip_box().map_err(|error| error.at_line(self.tokens.line))?;
        if self.tokens.current == End {
            return Ok(None);
        }
        let line = self.tokens.line;
        self.statements += 1;
        if self.statements.is_multiple_of(STATEMENTS_PER_REPORT) {
            self.monitor.report("reading the circuit", line, self.lines)?;
        }
        let declares = matches!(self.tokens.current, Word("gate" | "include" | "qubit" | "bit" | "input"));
        self.statement().map_err(|error| error.at_line(line))?;
        Ok(Some(Screened { tokens: std::mem::take(&mut self.taken), line, declares }))
    }

    fn statement(&mut self) -> Result<()> {
        match (self.tokens.current, self.version) {
            (Word("gate"), _) => return self.definition(),
            (Word("include"), _) => self.include()?,
            (Word("qubit" | "bit"), QasmVersion::Three) => {
                self.take()?;
                self.index()?;
                self.name()?;
            }
            (Word("qreg" | "creg"), QasmVersion::Two) => {
                self.take()?;
                self.name()?;
                self.index()?;
            }
            (Word("input"), QasmVersion::Three) => {
                self.take()?;
                self.expect(Word("float"))?;
                if self.tokens.current == Mark('[') {
                    for token in [Mark('['), Integer(64), Mark(']')] {
                        self.expect(token)?;
                    }
                }
                self.name()?;
            }
            _ => self.operation()?,
        }
        self.expect(Mark(';'))
    }

    fn include(&mut self) -> Result<()> {
        let known = if self.version == QasmVersion::Three { "stdgates.inc" } else { "qelib1.inc" };
        self.take()?;
        match self.take()? {
            Text(file) if file == known => Ok(()),
            other => Err(CircuitFileError::Include { known, found: other.description() }.into()),
        }
    }

    fn definition(&mut self) -> Result<()> {
        self.take()?;
        self.name()?;
        if self.accept(Mark('('))? {
            self.list(Self::name)?;
            self.expect(Mark(')'))?;
        }
        self.list(Self::name)?;
        self.expect(Mark('{'))?;
        while !self.accept(Mark('}'))? {
            self.modifiers()?;
            self.name()?;
            self.angles()?;
            self.list(Self::name)?;
            self.expect(Mark(';'))?;
        }
        Ok(())
    }

    fn operation(&mut self) -> Result<()> {
        if self.accept(Word("barrier"))? {
            self.list(Self::operand)?;
            // A barrier changes no outcome, and `qasm` reads only those with one operand.
            self.taken
                .truncate(self.taken.iter().position(|&token| token == Mark(',')).unwrap_or(usize::MAX));
            return Ok(());
        }
        if self.accept(Word("measure"))? {
            return self.arrow_measurement();
        }
        self.modifiers()?;
        self.name()?;
        if self.taken.len() == 1
            && self.version == QasmVersion::Three
            && matches!(self.tokens.current, Mark('[' | '='))
        {
            self.index()?;
            self.expect(Mark('='))?;
            self.expect(Word("measure"))?;
            return self.operand();
        }
        match self.verbatim {
            VerbatimBox::Possible => self.verbatim = VerbatimBox::Impossible,
            VerbatimBox::Closed => return Err(CircuitFileError::GateAfterBox.into()),
            VerbatimBox::Impossible | VerbatimBox::Open => {}
        }
        self.angles()?;
        self.list(Self::operand)
    }

    fn arrow_measurement(&mut self) -> Result<()> {
        self.operand()?;
        let arrow = self.taken.len();
        self.expect(Arrow)?;
        self.name()?;
        self.index()?;
        if self.version == QasmVersion::Three {
            // `oq3_semantics` knows only the form `c[0] = measure q[0]`.
            self.taken = [&self.taken[arrow + 1..], &[Mark('=')], &self.taken[..arrow]].concat();
        }
        Ok(())
    }

    fn modifiers(&mut self) -> Result<()> {
        while self.version == QasmVersion::Three
            && matches!(self.tokens.current, Word("ctrl" | "negctrl" | "inv"))
        {
            if self.take()? != Word("inv") && self.accept(Mark('('))? {
                self.integer()?;
                self.expect(Mark(')'))?;
            }
            self.expect(Mark('@'))?;
        }
        Ok(())
    }

    fn angles(&mut self) -> Result<()> {
        if self.accept(Mark('('))? {
            self.list(Self::angle)?;
            self.expect(Mark(')'))?;
        }
        Ok(())
    }

    fn angle(&mut self) -> Result<()> {
        let mut note = |token| {
            if let Word(word) = token {
                admit_name(word, &self.reserved, self.version)?;
            }
            self.taken.push(token);
            Ok(token)
        };
        Expression::read(&mut self.tokens, &mut note).map(drop)
    }

    fn operand(&mut self) -> Result<()> {
        if self.version == QasmVersion::Three && matches!(self.tokens.current, Physical(_)) {
            return self.take().map(drop);
        }
        self.name()?;
        if self.tokens.current == Mark('[') { self.index() } else { Ok(()) }
    }

    fn index(&mut self) -> Result<()> {
        self.expect(Mark('['))?;
        self.integer()?;
        self.expect(Mark(']'))
    }

    fn integer(&mut self) -> Result<()> {
        match self.take()? {
            Integer(_) => Ok(()),
            other => Err(other.in_place_of("a whole number below 1000000000")),
        }
    }

    fn name(&mut self) -> Result<()> {
        match self.take()? {
            Word(word) => admit_name(word, &self.reserved, self.version),
            other => Err(other.in_place_of("a name")),
        }
    }

    fn list(&mut self, item: fn(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.accept(Mark(','))? {
            item(self)?;
        }
        Ok(())
    }

    fn accept(&mut self, token: Lexeme) -> Result<bool> {
        if self.tokens.current == token { self.take().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: Lexeme) -> Result<()> {
        if self.accept(token)? { Ok(()) } else { Err(self.tokens.current.in_place_of(&token.description())) }
    }

    fn take(&mut self) -> Result<Lexeme<'a>> {
        let longest = match self.version {
            QasmVersion::Three => LONGEST_QASM3_STATEMENT,
            QasmVersion::Two => LONGEST_QASM2_STATEMENT,
        };
        if self.taken.len() >= longest {
            return Err(CircuitFileError::LongStatement { limit: longest }.into());
        }
        let token = self.tokens.advance()?;
        self.taken.push(token);
        Ok(token)
    }
}

fn admit_name(word: &str, reserved: &[&str], version: QasmVersion) -> Result<()> {
    // `oq3_semantics` takes any word that starts like `pragma` or `OPENQASM` for that keyword.
    let special = word.starts_with("pragma") || word.starts_with("OPENQASM");
    if special
        || reserved.binary_search(&word).is_ok()
        || version == QasmVersion::Two && word.starts_with('_')
    {
        return Err(CircuitFileError::ReservedWord { word: word.into() }.into());
    }
    Ok(())
}
