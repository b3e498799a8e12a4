//! OpenQASM 3, through `oq3_semantics`.

use std::path::Path;

use oq3_semantics::asg::{self, ArithOp, BinaryOp, Expr, GateModifier, GateOperand, Literal, Stmt, TExpr};
use oq3_semantics::semantic_error::{SemanticError, SemanticErrorKind};
use oq3_semantics::symbols::{SymbolIdResult, SymbolTable, SymbolType};
use oq3_semantics::syntax_to_semantics::parse_source_string;
use oq3_semantics::types::{ArrayDims, Type};

use super::screen::{Screen, Screened};
use super::syntax::{Call, Definition, Expression, Operand, Statement};
use super::tokens::Token;
use crate::base::{Error, Result, text::quoted};

/// The parser's trees take over 100 times the room of their text, so it gets about this many bytes at a time.
const BATCH: usize = 1 << 16;

/// The most text in declarations and definitions, which every batch repeats.
const LONGEST_PRELUDE: usize = 1 << 20;

const INCLUDE: &str = "include \"stdgates.inc\" ;\n";

/// Gives each statement, with its line, to `accept`.
pub(super) fn read(mut screen: Screen, mut accept: impl FnMut(Statement, usize) -> Result<()>) -> Result<()> {
    let mut prelude = String::new();
    loop {
        let mut batch = Batch { source: prelude.clone(), statements: Vec::new() };
        let full = BATCH + 2 * prelude.len();
        while batch.source.len() < full
            && let Some(statement) = screen.next()?
        {
            let text = batch.push(&statement);
            if statement.declares {
                prelude += text;
            }
            if prelude.len() > LONGEST_PRELUDE {
                let message = "declarations and definitions take over 1 MiB; write the gates out instead";
                return Err(Error::input(message).at_line(statement.line));
            }
        }
        if batch.statements.is_empty() {
            return Ok(());
        }
        batch.parse(&mut accept)?;
    }
}

/// Earlier declarations, then new statements.
struct Batch {
    source: String,
    /// The offset in `source` and the line in the file of each new statement.
    statements: Vec<(usize, usize)>,
}

impl Batch {
    fn push(&mut self, statement: &Screened) -> &str {
        let start = self.source.len();
        self.statements.push((start, statement.line));
        for (place, token) in statement.tokens.iter().enumerate() {
            let tight = place == 0 || matches!(token, Token::Mark('[' | ']' | '(' | ')' | ','));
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
        let includes = |&&(start, _): &&(usize, usize)| self.source[start..].starts_with(INCLUDE);
        let new = self.statements.len() - self.statements.iter().filter(includes).count();
        let all = context.program().stmts();
        let mut trees = all[all.len().saturating_sub(new)..].iter();
        let names = Names(context.symbol_table());
        for place in &self.statements {
            let statement =
                if includes(&place) { Ok(Statement::Include) } else { names.statement(trees.next()) };
            accept(statement.map_err(|error| error.at_line(place.1))?, place.1)?;
        }
        Ok(())
    }

    fn line_at(&self, offset: usize) -> usize {
        self.statements[self.statements.partition_point(|&(start, _)| start <= offset).saturating_sub(1)].1
    }

    fn syntax_error(&self) -> Error {
        let parsed = oq3_syntax::SourceFile::parse_check_lex(&self.source);
        let Some(error) = parsed.errors().first() else { return unsupported() };
        Error::input(format!("this is not valid OpenQASM 3: {}", error.message()))
            .at_line(self.line_at(error.range().start().into()))
    }

    fn semantic_error(&self, error: &SemanticError) -> Error {
        let (start, end) = (usize::from(error.range().start()), usize::from(error.range().end()));
        let culprit = quoted(self.source.get(start..end).unwrap_or_default());
        let message = match error.kind() {
            SemanticErrorKind::UndefVarError => format!("{culprit} is not declared; declare it first"),
            SemanticErrorKind::UndefGateError => {
                format!("the gate {culprit} is not defined; define it, or include \"stdgates.inc\"")
            }
            SemanticErrorKind::RedeclarationError(name) => {
                format!("{} is declared twice; rename or remove one", quoted(name))
            }
            SemanticErrorKind::NumGateParamsError => {
                format!("the gate gets a wrong number of angles: {culprit}")
            }
            _ => format!("{culprit} has the wrong type for its place"),
        };
        Error::input(message).at_line(self.line_at(start))
    }
}

fn unsupported() -> Error {
    Error::input("this statement is not supported in a circuit file")
}

struct Names<'a>(&'a SymbolTable);

impl Names<'_> {
    fn name(&self, symbol: &SymbolIdResult) -> Result<String> {
        Ok(self.0[symbol.as_ref().map_err(|_| unsupported())?].name().to_owned())
    }

    fn names(&self, symbols: &[SymbolIdResult]) -> Result<Vec<String>> {
        symbols.iter().map(|symbol| self.name(symbol)).collect()
    }

    fn register(&self, symbol: &SymbolIdResult) -> Result<Statement> {
        match self.0[symbol.as_ref().map_err(|_| unsupported())?].symbol_type() {
            Type::QubitArray(ArrayDims::D1(size)) => Ok(Statement::Qubits(self.name(symbol)?, *size)),
            Type::BitArray(ArrayDims::D1(size), _) => Ok(Statement::Bits(self.name(symbol)?, *size)),
            _ => Err(unsupported()),
        }
    }

    fn statement(&self, tree: Option<&Stmt>) -> Result<Statement> {
        match tree.ok_or_else(unsupported)? {
            Stmt::DeclareQuantum(declaration) => self.register(declaration.name()),
            Stmt::DeclareClassical(declaration) => self.register(declaration.name()),
            Stmt::InputDeclaration(input) => Ok(Statement::Input(self.name(input.name())?)),
            Stmt::GateDefinition(gate) => {
                let definition = Definition {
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
                _ => Err(unsupported()),
            },
            Stmt::Barrier(_) => Ok(Statement::Barrier),
            other => self.call(other).map(Statement::Call),
        }
    }

    fn call(&self, tree: &Stmt) -> Result<Call> {
        let Stmt::GateCall(call) = tree else { return Err(unsupported()) };
        let controls = |modifier: &GateModifier| match modifier {
            GateModifier::Ctrl(count) => Ok((count.as_ref().map_or(Ok(1), integer)?, true)),
            GateModifier::NegCtrl(count) => Ok((count.as_ref().map_or(Ok(1), integer)?, false)),
            _ => Err(unsupported()),
        };
        let angles = call.params().unwrap_or_default();
        Ok(Call {
            controls: call.modifiers().iter().map(controls).collect::<Result<_>>()?,
            name: self.name(call.name())?,
            angles: angles.iter().map(|angle| Ok(self.expression(angle)?.0)).collect::<Result<_>>()?,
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
                .map_err(|_| unsupported()),
            _ => Err(unsupported()),
        }
    }

    fn indexed(&self, tree: &asg::IndexedIdentifier) -> Result<Operand> {
        let [asg::IndexOperator::ExpressionList(list)] = tree.indexes() else { return Err(unsupported()) };
        let [index] = list.expressions.as_slice() else { return Err(unsupported()) };
        Ok(Operand::Indexed(self.name(tree.identifier())?, integer(index)?))
    }

    /// The expression, and whether it is made of integers alone.
    fn expression(&self, tree: &TExpr) -> Result<(Expression, bool)> {
        Ok(match tree.expression() {
            Expr::Literal(Literal::Int(literal)) => {
                let size = *literal.value() as f64;
                (Expression::Number(if *literal.sign() { size } else { -size }), true)
            }
            Expr::Literal(Literal::Float(literal)) => {
                (Expression::Number(literal.value().parse().map_err(|_| unsupported())?), false)
            }
            Expr::Identifier(symbol) => (Expression::Name(self.name(symbol)?), false),
            Expr::Cast(cast) => self.expression(cast.operand())?,
            Expr::UnaryExpr(negation) => {
                let (inner, whole) = self.expression(negation.operand())?;
                (Expression::Negative(Box::new(inner)), whole)
            }
            Expr::BinaryExpr(binary) => {
                let (left, right) = (self.expression(binary.left())?, self.expression(binary.right())?);
                let whole = left.1 && right.1;
                (
                    Expression::Binary(Box::new(left.0), operator(binary.op(), whole)?, Box::new(right.0)),
                    whole,
                )
            }
            _ => return Err(unsupported()),
        })
    }
}

fn operator(operator: &BinaryOp, on_integers: bool) -> Result<char> {
    match operator {
        BinaryOp::ArithOp(ArithOp::Add) => Ok('+'),
        BinaryOp::ArithOp(ArithOp::Sub) => Ok('-'),
        BinaryOp::ArithOp(ArithOp::Mul) => Ok('*'),
        BinaryOp::ArithOp(ArithOp::Div) if on_integers => {
            Err(Error::input("OpenQASM 3 rounds a quotient of integers, so that `1/2` is 0; write `1.0/2`"))
        }
        BinaryOp::ArithOp(ArithOp::Div) => Ok('/'),
        _ => Err(unsupported()),
    }
}

fn integer(tree: &TExpr) -> Result<usize> {
    match tree.expression() {
        Expr::Literal(Literal::Int(literal)) => usize::try_from(*literal.value()).map_err(|_| unsupported()),
        _ => Err(unsupported()),
    }
}
