//! OpenQASM 3, through `oq3_semantics`.

use std::path::Path;

use oq3_semantics::asg::{self, ArithOp, BinaryOp, Expr, GateModifier, GateOperand, Literal, Stmt, TExpr};
use oq3_semantics::semantic_error::{SemanticError, SemanticErrorKind};
use oq3_semantics::symbols::{SymbolIdResult, SymbolTable, SymbolType};
use oq3_semantics::syntax_to_semantics::parse_source_string;
use oq3_semantics::types::{ArrayDims, Type};

use super::braket;
use super::screen::{Screen, Screened};
use super::syntax::{Expression, Operand, ParsedCall, ParsedDefinition, Statement};
use super::tokens::Lexeme;
use crate::base::{Error, Result};
use crate::verify::error::CircuitFileError::{self, Unsupported};

/// The parser's trees take over 100 times the room of their text, so it gets about this many bytes at a time.
const BATCH: usize = 1 << 16;

/// The most text in declarations and definitions, which every batch repeats.
const LONGEST_PRELUDE: usize = 1 << 20;

const INCLUDE: &str = "include \"stdgates.inc\" ;\n";

/// Gives each statement, with its line, to `accept`.
pub(super) fn read(
    screen: &mut Screen,
    mut accept: impl FnMut(Statement, usize) -> Result<()>,
) -> Result<()> {
    let mut prelude = if screen.is_braket() { braket::declarations() } else { String::new() };
    loop {
        let mut batch = SourceBatch { source: prelude.clone(), statements: Vec::new() };
        let full = BATCH + 2 * prelude.len();
        while batch.source.len() < full
            && let Some(statement) = screen.next()?
        {
            let text = batch.push(&statement);
            if statement.declares {
                prelude += text;
            }
            if prelude.len() > LONGEST_PRELUDE {
                return Err(CircuitFileError::LongPrelude.at_line(statement.line));
            }
        }
        if batch.statements.is_empty() {
            return Ok(());
        }
        batch.parse(&mut accept)?;
    }
}

/// Earlier declarations, then new statements.
struct SourceBatch {
    source: String,
    statements: Vec<StatementStart>,
}

/// Where a new statement starts.
struct StatementStart {
    /// In the batch's source.
    offset: usize,
    /// In the file.
    line: usize,
}

impl SourceBatch {
    fn push(&mut self, statement: &Screened) -> &str {
        let start = self.source.len();
        self.statements.push(StatementStart { offset: start, line: statement.line });
        for (place, token) in statement.tokens.iter().enumerate() {
            let tight = place == 0 || matches!(token, Lexeme::Mark('[' | ']' | '(' | ')' | ','));
            self.source += if tight { "" } else { " " };
            self.source += &token.spelling();
        }
        self.source.push('\n');
        &self.source[start..]
    }

    fn parse(&self, accept: &mut impl FnMut(Statement, usize) -> Result<()>) -> Result<()> {
        let result = parse_source_string(&self.source, None, None::<&[&Path]>);
        if result.any_syntax_errors() {
            return Err(self.syntax_error());
        }
        let context = result.take_context();
        // The parser counts a call's qubits without regard to its modifiers; the builder counts them again.
        let counts = |error: &&SemanticError| !matches!(error.kind(), SemanticErrorKind::NumGateQubitsError);
        if let Some(error) = context.errors().iter().find(counts) {
            return Err(self.semantic_error(error));
        }
        // An include leaves no statement in the tree.
        let includes = |place: &&StatementStart| self.source[place.offset..].starts_with(INCLUDE);
        let new = self.statements.len() - self.statements.iter().filter(includes).count();
        let all = context.program().stmts();
        let mut trees = all[all.len().saturating_sub(new)..].iter();
        let names = SymbolNames(context.symbol_table());
        for place in &self.statements {
            let statement =
                if includes(&place) { Ok(Statement::Include) } else { names.statement(trees.next()) };
            accept(statement.map_err(|error| error.at_line(place.line))?, place.line)?;
        }
        Ok(())
    }

    fn line_at(&self, offset: usize) -> usize {
        self.statements[self.statements.partition_point(|place| place.offset <= offset).saturating_sub(1)]
            .line
    }

    fn syntax_error(&self) -> Error {
        let parsed = oq3_syntax::SourceFile::parse_check_lex(&self.source);
        let Some(error) = parsed.errors().first() else { return Unsupported.into() };
        CircuitFileError::NotQasm3 { cause: error.message().into() }
            .at_line(self.line_at(error.range().start().into()))
    }

    fn semantic_error(&self, error: &SemanticError) -> Error {
        let (start, end) = (usize::from(error.range().start()), usize::from(error.range().end()));
        let text = self.source.get(start..end).unwrap_or_default().to_owned();
        let fault = match error.kind() {
            SemanticErrorKind::UndefVarError => CircuitFileError::Undeclared { name: text },
            SemanticErrorKind::UndefGateError => CircuitFileError::UnknownGate { name: text },
            SemanticErrorKind::RedeclarationError(name) => {
                CircuitFileError::Redeclared { name: name.clone() }
            }
            SemanticErrorKind::NumGateParamsError => CircuitFileError::AngleCount { text },
            _ => CircuitFileError::WrongType { text },
        };
        fault.at_line(self.line_at(start))
    }
}

struct SymbolNames<'a>(&'a SymbolTable);

impl SymbolNames<'_> {
    fn name(&self, symbol: &SymbolIdResult) -> Result<String> {
        Ok(self.0[symbol.as_ref().map_err(|_| Unsupported)?].name().to_owned())
    }

    fn names(&self, symbols: &[SymbolIdResult]) -> Result<Vec<String>> {
        symbols.iter().map(|symbol| self.name(symbol)).collect()
    }

    fn register(&self, symbol: &SymbolIdResult) -> Result<Statement> {
        match self.0[symbol.as_ref().map_err(|_| Unsupported)?].symbol_type() {
            Type::QubitArray(ArrayDims::D1(size)) => Ok(Statement::Qubits(self.name(symbol)?, *size)),
            Type::BitArray(ArrayDims::D1(size), _) => Ok(Statement::Bits(self.name(symbol)?, *size)),
            _ => Err(Unsupported.into()),
        }
    }

    fn statement(&self, tree: Option<&Stmt>) -> Result<Statement> {
        match tree.ok_or(Unsupported)? {
            Stmt::DeclareQuantum(declaration) => self.register(declaration.name()),
            Stmt::DeclareClassical(declaration) => self.register(declaration.name()),
            Stmt::InputDeclaration(input) => Ok(Statement::Input(self.name(input.name())?)),
            Stmt::GateDefinition(gate) => {
                let definition = ParsedDefinition {
                    parameters: self.names(gate.params().unwrap_or_default())?,
                    qubits: self.names(gate.qubits())?,
                    body: gate
                        .block()
                        .statements()
                        .iter()
                        .map(|call| self.call(call))
                        .collect::<Result<_>>()?,
                };
                Ok(Statement::Define(self.name(gate.name())?, definition))
            }
            Stmt::Assignment(assignment) => match (assignment.lvalue(), assignment.rvalue().expression()) {
                (asg::LValue::IndexedIdentifier(bit), Expr::MeasureExpression(measure)) => {
                    Ok(Statement::Measure {
                        qubit: self.operand(measure.operand())?,
                        bit: self.indexed(bit)?,
                    })
                }
                _ => Err(Unsupported.into()),
            },
            Stmt::Barrier(_) => Ok(Statement::Barrier),
            other => self.call(other).map(Statement::Call),
        }
    }

    fn call(&self, tree: &Stmt) -> Result<ParsedCall> {
        let Stmt::GateCall(call) = tree else { return Err(Unsupported.into()) };
        let (mut controls, mut is_inverted) = (Vec::new(), false);
        for modifier in call.modifiers() {
            match modifier {
                GateModifier::Ctrl(count) => controls.push((count.as_ref().map_or(Ok(1), integer)?, true)),
                GateModifier::NegCtrl(count) => {
                    controls.push((count.as_ref().map_or(Ok(1), integer)?, false))
                }
                GateModifier::Inv => is_inverted = !is_inverted,
                _ => return Err(Unsupported.into()),
            }
        }
        let angles = call.params().unwrap_or_default();
        Ok(ParsedCall {
            is_inverted,
            controls,
            name: self.name(call.name())?,
            angles: angles.iter().map(|angle| self.expression(angle)).collect::<Result<_>>()?,
            operands: call.qubits().iter().map(|qubit| self.operand(qubit)).collect::<Result<_>>()?,
        })
    }

    fn operand(&self, tree: &TExpr) -> Result<Operand> {
        match tree.expression() {
            Expr::GateOperand(GateOperand::Identifier(symbol)) => Ok(Operand::Named(self.name(symbol)?)),
            Expr::GateOperand(GateOperand::IndexedIdentifier(indexed)) => self.indexed(indexed),
            Expr::GateOperand(GateOperand::HardwareQubit(qubit)) => qubit
                .identifier()
                .trim_start_matches('$')
                .parse()
                .map(Operand::Physical)
                .map_err(|_| Unsupported.into()),
            _ => Err(Unsupported.into()),
        }
    }

    fn indexed(&self, tree: &asg::IndexedIdentifier) -> Result<Operand> {
        let [asg::IndexOperator::ExpressionList(list)] = tree.indexes() else {
            return Err(Unsupported.into());
        };
        let [index] = list.expressions.as_slice() else { return Err(Unsupported.into()) };
        Ok(Operand::Indexed(self.name(tree.identifier())?, integer(index)?))
    }

    fn expression(&self, tree: &TExpr) -> Result<Expression> {
        Ok(match tree.expression() {
            Expr::Literal(Literal::Int(literal)) => {
                let size = *literal.value() as f64;
                Expression::Number(if *literal.sign() { size } else { -size })
            }
            Expr::Literal(Literal::Float(literal)) => {
                Expression::Number(literal.value().parse().map_err(|_| Unsupported)?)
            }
            Expr::Identifier(symbol) => Expression::Name(self.name(symbol)?),
            Expr::Cast(cast) => self.expression(cast.operand())?,
            Expr::UnaryExpr(negation) => Expression::Negative(Box::new(self.expression(negation.operand())?)),
            Expr::BinaryExpr(binary) => {
                let (left, right) = (self.expression(binary.left())?, self.expression(binary.right())?);
                Expression::Binary(Box::new(left), operator(binary.op(), is_whole(tree))?, Box::new(right))
            }
            _ => return Err(Unsupported.into()),
        })
    }
}

/// Whether an expression is made of integers alone.
fn is_whole(tree: &TExpr) -> bool {
    match tree.expression() {
        Expr::Cast(cast) => is_whole(cast.operand()),
        Expr::UnaryExpr(negation) => is_whole(negation.operand()),
        Expr::BinaryExpr(binary) => is_whole(binary.left()) && is_whole(binary.right()),
        other => matches!(other, Expr::Literal(Literal::Int(_))),
    }
}

fn operator(operator: &BinaryOp, on_integers: bool) -> Result<char> {
    match operator {
        BinaryOp::ArithOp(ArithOp::Add) => Ok('+'),
        BinaryOp::ArithOp(ArithOp::Sub) => Ok('-'),
        BinaryOp::ArithOp(ArithOp::Mul) => Ok('*'),
        BinaryOp::ArithOp(ArithOp::Div) if on_integers => Err(CircuitFileError::IntegerQuotient.into()),
        BinaryOp::ArithOp(ArithOp::Div) => Ok('/'),
        _ => Err(Unsupported.into()),
    }
}

fn integer(tree: &TExpr) -> Result<usize> {
    match tree.expression() {
        Expr::Literal(Literal::Int(literal)) => {
            usize::try_from(*literal.value()).map_err(|_| Unsupported.into())
        }
        _ => Err(Unsupported.into()),
    }
}
