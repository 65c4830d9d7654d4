//! Every public item of `gazelle-runtime`, with its signature, fields, variants and traits.

use super::*;
use gazelle_runtime::{
    Action, ErrorKind, FromNode, Ignore, Lexeme, Location, Node, NodeMarker, ParseError,
    Precedence, PushParser, Recovered, Recovering, RecoveryLimits, RepairStep, RepairedError,
    Resolution, RuleInProgress, Subtree, dynamic, format1,
};

mod dynamic_production_id_type {
    use super::*;
    type This = dynamic::ProductionId;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn new(index: usize) -> This {
        This::new(index)
    }
    const fn index(this: This) -> usize {
        This::index(this)
    }
}

mod dynamic_rule_id_type {
    use super::*;
    type This = dynamic::RuleId;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn new(index: usize) -> This {
        This::new(index)
    }
    const fn index(this: This) -> usize {
        This::index(this)
    }
}

mod dynamic_state_id_type {
    use super::*;
    type This = dynamic::StateId;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn new(index: usize) -> This {
        This::new(index)
    }
    const fn index(this: This) -> usize {
        This::index(this)
    }
}

mod dynamic_symbol_type {
    use super::*;
    type This = dynamic::Symbol;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Terminal(a) => This::Terminal(identity::<dynamic::TerminalId>(a)),
            This::Rule(a) => This::Rule(identity::<dynamic::RuleId>(a)),
        }
    }
}

mod dynamic_terminal_id_type {
    use super::*;
    type This = dynamic::TerminalId;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + format1::Kind + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn new(index: usize) -> This {
        This::new(index)
    }
    const fn index(this: This) -> usize {
        This::index(this)
    }
    const _: This = This::END;
    const _: This = This::ERROR;
    const _: This = This::FIRST_DECLARED;
}

mod dynamic_token_type {
    use super::*;
    type This = dynamic::Token;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn new(terminal: dynamic::TerminalId) -> This {
        This::new(terminal)
    }
    const fn with_precedence(this: This, precedence: Precedence) -> This {
        This::with_precedence(this, precedence)
    }
    const fn with_resolution(this: This, resolution: Resolution) -> This {
        This::with_resolution(this, resolution)
    }
    const fn terminal(this: This) -> dynamic::TerminalId {
        This::terminal(this)
    }
}

mod dynamic_cst_type {
    use super::*;
    type This = dynamic::Cst<'static>;
    implements!(This: Clone + Display + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> dynamic::Cst<'a> {
        this
    }
    fn root<'s, 'i>(this: &'s dynamic::Cst<'i>) -> dynamic::CstNode<'s> {
        <dynamic::Cst<'i>>::root(this)
    }
}

mod dynamic_cst_node_type {
    use super::*;
    type This = dynamic::CstNode<'static>;
    implements!(This: Clone + Copy + Display + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> dynamic::CstNode<'a> {
        this
    }
    fn name<'a>(this: dynamic::CstNode<'a>) -> &'a str {
        <dynamic::CstNode<'a>>::name(this)
    }
    fn label<'a>(this: dynamic::CstNode<'a>) -> Option<&'a str> {
        <dynamic::CstNode<'a>>::label(this)
    }
    fn terminal<'a>(this: dynamic::CstNode<'a>) -> Option<dynamic::TerminalId> {
        <dynamic::CstNode<'a>>::terminal(this)
    }
    fn range<'a>(this: dynamic::CstNode<'a>) -> Range<usize> {
        <dynamic::CstNode<'a>>::range(this)
    }
    fn children<'a>(
        this: dynamic::CstNode<'a>,
    ) -> impl DoubleEndedIterator<Item = dynamic::CstNode<'a>> + ExactSizeIterator {
        <dynamic::CstNode<'a>>::children(this)
    }
    fn walk<'a>(this: dynamic::CstNode<'a>) -> impl Iterator<Item = dynamic::Visit<'a>> {
        <dynamic::CstNode<'a>>::walk(this)
    }
}

mod dynamic_visit_type {
    use super::*;
    type This = dynamic::Visit<'static>;
    implements!(This: Clone + Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> dynamic::Visit<'a> {
        this
    }
    fn rebuild(this: This) -> This {
        match this {
            This::Enter(a) => This::Enter(identity::<dynamic::CstNode<'static>>(a)),
            This::Token(a) => This::Token(identity::<dynamic::CstNode<'static>>(a)),
            This::Leave(a) => This::Leave(identity::<dynamic::CstNode<'static>>(a)),
        }
    }
}

mod dynamic_cst_parser_type {
    use super::*;
    type This = dynamic::CstParser<'static>;
    implements!(This: Debug + PushParser + Send + Unpin);
    fn is_covariant<'a>(this: This) -> dynamic::CstParser<'a> {
        this
    }
    fn with_operators<'l>(
        this: dynamic::CstParser<'l>,
        operators: impl Fn(&str) -> Option<Precedence> + Send + 'l,
    ) -> dynamic::CstParser<'l> {
        <dynamic::CstParser<'l>>::with_operators(this, operators)
    }
    fn parse<'l>(
        this: &mut dynamic::CstParser<'l>,
        text: &str,
    ) -> Result<dynamic::Cst<'l>, ParseError> {
        <dynamic::CstParser<'l>>::parse(this, text)
    }
    fn push<'l>(
        this: &mut dynamic::CstParser<'l>,
        token: dynamic::Token,
    ) -> Result<(), ParseError> {
        <dynamic::CstParser<'l>>::push(this, token)
    }
    fn push_at<'l>(
        this: &mut dynamic::CstParser<'l>,
        token: dynamic::Token,
        range: Range<usize>,
    ) -> Result<(), ParseError> {
        <dynamic::CstParser<'l>>::push_at(this, token, range)
    }
    fn finish<'l>(this: &mut dynamic::CstParser<'l>) -> Result<dynamic::Cst<'l>, ParseError> {
        <dynamic::CstParser<'l>>::finish(this)
    }
    fn recovering<'l>(this: dynamic::CstParser<'l>) -> Recovering<dynamic::CstParser<'l>> {
        <dynamic::CstParser<'l>>::recovering(this)
    }
    fn with_max_depth<'l>(
        this: dynamic::CstParser<'l>,
        max_depth: usize,
    ) -> dynamic::CstParser<'l> {
        <dynamic::CstParser<'l>>::with_max_depth(this, max_depth)
    }
    fn accepts<'l>(this: &dynamic::CstParser<'l>, token: dynamic::Token) -> bool {
        <dynamic::CstParser<'l>>::accepts(this, token)
    }
    fn expected<'l>(this: &dynamic::CstParser<'l>) -> Vec<dynamic::TerminalId> {
        <dynamic::CstParser<'l>>::expected(this)
    }
    fn is_complete<'l>(this: &dynamic::CstParser<'l>) -> bool {
        <dynamic::CstParser<'l>>::is_complete(this)
    }
    fn reset<'l>(this: &mut dynamic::CstParser<'l>) {
        <dynamic::CstParser<'l>>::reset(this)
    }
}

mod dynamic_event_type {
    use super::*;
    type This = dynamic::Event;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Shift { terminal, range } => This::Shift {
                terminal: identity::<dynamic::TerminalId>(terminal),
                range: identity::<Range<usize>>(range),
            },
            This::Reduce { production, length, range } => This::Reduce {
                production: identity::<dynamic::ProductionId>(production),
                length: identity::<usize>(length),
                range: identity::<Range<usize>>(range),
            },
        }
    }
}

mod dynamic_event_parser_type {
    use super::*;
    type This = dynamic::EventParser<'static>;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> dynamic::EventParser<'a> {
        this
    }
    fn push<'s, 'l>(
        this: &'s mut dynamic::EventParser<'l>,
        token: dynamic::Token,
    ) -> Result<&'s [dynamic::Event], ParseError> {
        <dynamic::EventParser<'l>>::push(this, token)
    }
    fn push_at<'s, 'l>(
        this: &'s mut dynamic::EventParser<'l>,
        token: dynamic::Token,
        range: Range<usize>,
    ) -> Result<&'s [dynamic::Event], ParseError> {
        <dynamic::EventParser<'l>>::push_at(this, token, range)
    }
    fn finish<'s, 'l>(
        this: &'s mut dynamic::EventParser<'l>,
    ) -> Result<&'s [dynamic::Event], ParseError> {
        <dynamic::EventParser<'l>>::finish(this)
    }
    fn reading<'l>(
        this: &dynamic::EventParser<'l>,
        terminal: dynamic::TerminalId,
    ) -> dynamic::TerminalId {
        <dynamic::EventParser<'l>>::reading(this, terminal)
    }
    fn with_max_depth<'l>(
        this: dynamic::EventParser<'l>,
        max_depth: usize,
    ) -> dynamic::EventParser<'l> {
        <dynamic::EventParser<'l>>::with_max_depth(this, max_depth)
    }
    fn accepts<'l>(this: &dynamic::EventParser<'l>, token: dynamic::Token) -> bool {
        <dynamic::EventParser<'l>>::accepts(this, token)
    }
    fn expected<'l>(this: &dynamic::EventParser<'l>) -> Vec<dynamic::TerminalId> {
        <dynamic::EventParser<'l>>::expected(this)
    }
    fn is_complete<'l>(this: &dynamic::EventParser<'l>) -> bool {
        <dynamic::EventParser<'l>>::is_complete(this)
    }
    fn reset<'l>(this: &mut dynamic::EventParser<'l>) {
        <dynamic::EventParser<'l>>::reset(this)
    }
}

mod dynamic_language_type {
    use super::*;
    type This = dynamic::Language;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn new(
        tables: dynamic::LoadedTables,
        lexer: dynamic::LoadedLexer,
        names: Vec<dynamic::NodeName>,
        shapes: Vec<Vec<dynamic::NodeShape>>,
    ) -> This {
        This::new(tables, lexer, names, shapes)
    }
    fn event_parser<'s>(this: &'s This, start: dynamic::Start) -> dynamic::EventParser<'s> {
        This::event_parser(this, start)
    }
    fn cst_parser<'s>(this: &'s This, start: dynamic::Start) -> dynamic::CstParser<'s> {
        This::cst_parser(this, start)
    }
    fn lex<'t>(
        this: &This,
        text: &'t str,
    ) -> impl Iterator<Item = Result<Lexeme<'t, dynamic::TerminalId>, ParseError>> {
        This::lex(this, text)
    }
    fn start(this: &This, name: &str) -> Option<dynamic::Start> {
        This::start(this, name)
    }
    fn terminal(this: &This, name: &str) -> Option<dynamic::TerminalId> {
        This::terminal(this, name)
    }
    fn terminals(this: &This) -> impl Iterator<Item = dynamic::TerminalId> + use<> {
        This::terminals(this)
    }
    fn name<'s>(this: &'s This, symbol: dynamic::Symbol) -> &'s str {
        This::name(this, symbol)
    }
    fn rule(this: &This, production: dynamic::ProductionId) -> dynamic::RuleId {
        This::rule(this, production)
    }
    fn symbols(
        this: &This,
        production: dynamic::ProductionId,
    ) -> impl Iterator<Item = dynamic::Symbol> {
        This::symbols(this, production)
    }
    fn alternatives<'s>(
        this: &'s This,
        production: dynamic::ProductionId,
    ) -> impl Iterator<Item = (&'s str, &'s str)> {
        This::alternatives(this, production)
    }
}

mod dynamic_start_type {
    use super::*;
    type This = dynamic::Start;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
}

const _: fn(dynamic::LoadedLexer) -> format1::LexerTables<Vec<u32>> = |same| same;
const _: fn(dynamic::LoadedTables) -> format1::Tables<Vec<u32>, Vec<u32>, Vec<u32>, String> =
    |same| same;

mod dynamic_node_name_type {
    use super::*;
    type This = dynamic::NodeName;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut String = &mut this.rule;
        let _: &mut String = &mut this.label;
    }
    fn rebuild(this: This) -> This {
        let This { rule, label } = this;
        This { rule, label }
    }
}

mod dynamic_node_shape_type {
    use super::*;
    type This = dynamic::NodeShape;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut usize = &mut this.name;
        let _: &mut Range<usize> = &mut this.symbols;
        let _: &mut usize = &mut this.nested;
    }
    fn rebuild(this: This) -> This {
        let This { name, symbols, nested } = this;
        This { name, symbols, nested }
    }
}

const _: fn(format1::Vec<u8>) -> Vec<u8> = |same| same;

mod format1_driver_type {
    use super::*;
    type This = format1::Driver<u8>;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn new<V: format1::Values>(values: V, start: usize) -> format1::Driver<V> {
        <format1::Driver<V>>::new(values, start)
    }
    fn with_max_depth<V: format1::Values>(
        this: format1::Driver<V>,
        max_depth: usize,
    ) -> format1::Driver<V> {
        <format1::Driver<V>>::with_max_depth(this, max_depth)
    }
    fn accepts<V: format1::Values>(this: &format1::Driver<V>, terminal: &V::Terminal) -> bool {
        <format1::Driver<V>>::accepts(this, terminal)
    }
    fn expected<V: format1::Values, K: format1::Kind>(this: &format1::Driver<V>) -> Vec<K> {
        <format1::Driver<V>>::expected(this)
    }
    fn is_complete<V: format1::Values>(this: &format1::Driver<V>) -> bool {
        <format1::Driver<V>>::is_complete(this)
    }
    fn is_failed<V: format1::Values>(this: &format1::Driver<V>) -> bool {
        <format1::Driver<V>>::is_failed(this)
    }
    fn reset<V: format1::Values>(this: &mut format1::Driver<V>) {
        <format1::Driver<V>>::reset(this)
    }
    fn next_range<V: format1::Values>(this: &format1::Driver<V>) -> Range<usize> {
        <format1::Driver<V>>::next_range(this)
    }
    fn push<V: format1::Reduce>(
        this: &mut format1::Driver<V>,
        terminal: V::Terminal,
        range: Range<usize>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        <format1::Driver<V>>::push(this, terminal, range, actions)
    }
    fn finish<V: format1::Reduce, T>(
        this: &mut format1::Driver<V>,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        <format1::Driver<V>>::finish(this, actions, output)
    }
    fn push_lexeme<'t, V: format1::FromText<'t>>(
        this: &mut format1::Driver<V>,
        lexeme: Lexeme<'t, V::Kind>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        <format1::Driver<V>>::push_lexeme(this, lexeme, actions)
    }
    fn parse<'t, V: format1::FromText<'t>, T>(
        this: &mut format1::Driver<V>,
        text: &'t str,
        actions: &mut V::Actions,
        output: fn(&mut V) -> T,
    ) -> Result<T, V::Error> {
        <format1::Driver<V>>::parse(this, text, actions, output)
    }
}

use gazelle_runtime::format1::Reduce as _;
use gazelle_runtime::format1::Values as _;
const _: fn(format1::StateId) -> dynamic::StateId = |same| same;
const _: fn(format1::TerminalId) -> dynamic::TerminalId = |same| same;

mod format1_leap_store_type {
    use super::*;
    type This = format1::LeapStore<128>;
    implements!(This: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn new<const SLOTS: usize>() -> format1::LeapStore<SLOTS> {
        <format1::LeapStore<SLOTS>>::new()
    }
    fn leaps<'s, const SLOTS: usize>(this: &'s format1::LeapStore<SLOTS>) -> format1::Leaps<'s> {
        <format1::LeapStore<SLOTS>>::leaps(this)
    }
}

mod format1_leaps_type {
    use super::*;
    type This = format1::Leaps<'static>;
    implements!(This: Clone + Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> format1::Leaps<'a> {
        this
    }
    fn slots_for<'i>(states: usize) -> usize {
        <format1::Leaps<'i>>::slots_for(states)
    }
}

use gazelle_runtime::format1::Kind as _;

mod format1_lexer_type {
    use super::*;
    type This = format1::Lexer<'static, dynamic::TerminalId, &'static dynamic::LoadedLexer>;
    implements!(This: Clone + Iterator + FusedIterator + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(
        this: This,
    ) -> format1::Lexer<'a, dynamic::TerminalId, &'static dynamic::LoadedLexer> {
        this
    }
    fn new<'t, K: format1::Kind>(
        dfa: &'static dynamic::LoadedLexer,
        text: &'t str,
    ) -> format1::Lexer<'t, K, &'static dynamic::LoadedLexer> {
        <format1::Lexer<'t, K, &'static dynamic::LoadedLexer>>::new(dfa, text)
    }
    fn remainder<'t, K: format1::Kind>(
        this: &format1::Lexer<'t, K, &'static dynamic::LoadedLexer>,
    ) -> &'t str {
        <format1::Lexer<'t, K, &'static dynamic::LoadedLexer>>::remainder(this)
    }
    fn offset<'t, K: format1::Kind>(
        this: &format1::Lexer<'t, K, &'static dynamic::LoadedLexer>,
    ) -> usize {
        <format1::Lexer<'t, K, &'static dynamic::LoadedLexer>>::offset(this)
    }
    fn bump<'t, K: format1::Kind>(
        this: &mut format1::Lexer<'t, K, &'static dynamic::LoadedLexer>,
        bytes: usize,
    ) {
        <format1::Lexer<'t, K, &'static dynamic::LoadedLexer>>::bump(this, bytes)
    }
}

mod format1_match_type {
    use super::*;
    type This = format1::Match;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::None => This::None,
            This::Skip => This::Skip,
            This::Terminal(a) => This::Terminal(identity::<dynamic::TerminalId>(a)),
        }
    }
    fn encode(this: This) -> usize {
        This::encode(this)
    }
}

mod format1_reduction_type {
    use super::*;
    type This = format1::Reduction<'static>;
    implements!(This: Clone + Copy);
    fn production<'i>(this: format1::Reduction<'i>) -> usize {
        <format1::Reduction<'i>>::production(this)
    }
    fn range<'i>(this: format1::Reduction<'i>) -> Range<usize> {
        <format1::Reduction<'i>>::range(this)
    }
    fn range_of<'i>(this: format1::Reduction<'i>, symbols: Range<usize>) -> Range<usize> {
        <format1::Reduction<'i>>::range_of(this, symbols)
    }
}

use gazelle_runtime::format1::Detach as _;
const _: for<'a> fn(format1::Pending<'a>) -> Vec<Box<dyn format1::Detach + 'a>> = |same| same;

mod format1_binding_source_type {
    use super::*;
    type This = format1::BindingSource;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Fixed(a) => This::Fixed(identity::<format1::Binding>(a)),
            This::Carrier(a) => This::Carrier(identity::<usize>(a)),
        }
    }
    const _: This = This::NONE;
    fn encode(this: This) -> usize {
        This::encode(this)
    }
}

mod format1_choice_type {
    use super::*;
    type This = format1::Choice;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::StateId = &mut this.shift;
        let _: &mut dynamic::ProductionId = &mut this.reduce;
        let _: &mut format1::BindingSource = &mut this.production;
        let _: &mut Option<format1::Binding> = &mut this.terminal;
    }
    fn rebuild(this: This) -> This {
        let This { shift, reduce, production, terminal } = this;
        This { shift, reduce, production, terminal }
    }
    fn encode(this: This) -> [usize; 4] {
        This::encode(this)
    }
}

mod format1_item_type {
    use super::*;
    type This = format1::Item;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::ProductionId = &mut this.production;
        let _: &mut usize = &mut this.dot;
    }
    fn rebuild(this: This) -> This {
        let This { production, dot } = this;
        This { production, dot }
    }
}

mod format1_move_type {
    use super::*;
    type This = format1::Move;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Reduce(a) => This::Reduce(identity::<dynamic::ProductionId>(a)),
            This::Shift(a) => This::Shift(identity::<dynamic::StateId>(a)),
            This::Accept => This::Accept,
            This::Refuse => This::Refuse,
            This::NonAssociative => This::NonAssociative,
            This::Choose(a) => This::Choose(identity::<usize>(a)),
        }
    }
    fn encode(this: This, productions: usize, states: usize) -> usize {
        This::encode(this, productions, states)
    }
}

use gazelle_runtime::format1::FromText as _;

mod format1_without_pattern_function {
    use super::*;
    fn without_pattern<K>(lexeme: &Lexeme<'_, K>) -> ParseError {
        format1::without_pattern(lexeme)
    }
}

mod format1_binding_type {
    use super::*;
    type This = format1::Binding;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn of(precedence: Precedence) -> This {
        This::of(precedence)
    }
    const fn level_only(level: u8) -> This {
        This::level_only(level)
    }
}

const _: fn(format1::Token) -> dynamic::Token = |same| same;
use gazelle_runtime::format1::impls as _;
use gazelle_runtime::format1::nodes as _;

mod format1_lexer_tables_type {
    use super::*;
    type This = format1::LexerTables<Vec<u32>>;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut [u8; 256] = &mut this.classes;
        let _: &mut usize = &mut this.start;
        let _: &mut Range<usize> = &mut this.looping;
        let _: &mut [u8; 256] = &mut this.loops;
        let _: &mut usize = &mut this.first_closed;
        let _: &mut Vec<u32> = &mut this.rows;
    }
    fn rebuild(this: This) -> This {
        let This { classes, start, looping, loops, first_closed, rows } = this;
        This { classes, start, looping, loops, first_closed, rows }
    }
}

mod format1_debug_variant_function {
    use super::*;
    fn debug_variant(f: &mut fmt::Formatter<'_>, name: &str, fields: &[&dyn Debug]) -> fmt::Result {
        format1::debug_variant(f, name, fields)
    }
}

mod format1_operators_type {
    use super::*;
    type This = format1::Operators;
    implements!(This: Debug + Unpin);
    fn new(precedence: impl Fn(&str) -> Precedence + 'static) -> This {
        This::new(precedence)
    }
    fn precedence(this: &This, text: &str) -> Precedence {
        This::precedence(this, text)
    }
}

use gazelle_runtime::format1::Column as _;

mod format1_tables_type {
    use super::*;
    type This = format1::Tables<Vec<u8>, Vec<u16>, Vec<u32>, String>;
    implements!(This: Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut usize = &mut this.terminal_count;
        let _: &mut usize = &mut this.first_immediate;
        let _: &mut Vec<u16> = &mut this.starts;
        let _: &mut Vec<u32> = &mut this.action_rows;
        let _: &mut Vec<u8> = &mut this.action_keys;
        let _: &mut Vec<u16> = &mut this.actions;
        let _: &mut Vec<u16> = &mut this.default_actions;
        let _: &mut Vec<u32> = &mut this.goto_rows;
        let _: &mut Vec<u8> = &mut this.goto_keys;
        let _: &mut Vec<u16> = &mut this.gotos;
        let _: &mut Vec<u16> = &mut this.usual_states;
        let _: &mut Vec<u32> = &mut this.usual_rows;
        let _: &mut Vec<u16> = &mut this.usual_actions;
        let _: &mut Vec<u8> = &mut this.rules;
        let _: &mut Vec<u8> = &mut this.lengths;
        let _: &mut Vec<u8> = &mut this.idle;
        let _: &mut Vec<u32> = &mut this.choices;
        let _: &mut Vec<u32> = &mut this.carried;
        let _: &mut Vec<u8> = &mut this.fallbacks;
        let _: &mut String = &mut this.names;
        let _: &mut Vec<u32> = &mut this.name_starts;
        let _: &mut Vec<u8> = &mut this.symbol_flags;
        let _: &mut Vec<u8> = &mut this.brackets;
        let _: &mut Vec<u16> = &mut this.first_productions;
        let _: &mut Vec<u32> = &mut this.symbol_starts;
        let _: &mut Vec<u32> = &mut this.symbols;
        let _: &mut Vec<u32> = &mut this.item_starts;
        let _: &mut Vec<u16> = &mut this.items;
    }
    fn rebuild(this: This) -> This {
        let This {
            terminal_count,
            first_immediate,
            starts,
            action_rows,
            action_keys,
            actions,
            default_actions,
            goto_rows,
            goto_keys,
            gotos,
            usual_states,
            usual_rows,
            usual_actions,
            rules,
            lengths,
            idle,
            choices,
            carried,
            fallbacks,
            names,
            name_starts,
            symbol_flags,
            brackets,
            first_productions,
            symbol_starts,
            symbols,
            item_starts,
            items,
        } = this;
        This {
            terminal_count,
            first_immediate,
            starts,
            action_rows,
            action_keys,
            actions,
            default_actions,
            goto_rows,
            goto_keys,
            gotos,
            usual_states,
            usual_rows,
            usual_actions,
            rules,
            lengths,
            idle,
            choices,
            carried,
            fallbacks,
            names,
            name_starts,
            symbol_flags,
            brackets,
            first_productions,
            symbol_starts,
            symbols,
            item_starts,
            items,
        }
    }
    fn terminal_name<
        's,
        S: format1::Column,
        M: format1::Column,
        O: format1::Column,
        N: AsRef<str>,
    >(
        this: &'s format1::Tables<S, M, O, N>,
        terminal: dynamic::TerminalId,
    ) -> &'s str {
        <format1::Tables<S, M, O, N>>::terminal_name(this, terminal)
    }
}

const _: u32 = format1::flags::NULLABLE;
const _: u32 = format1::flags::HELPER;
const _: u32 = format1::flags::BRINGS_BINDING;
const _: u32 = format1::flags::USED;

mod format1_stack_type {
    use super::*;
    type This = format1::Stack<u8>;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const _: This = This::EMPTY;
    fn push<T>(this: &mut format1::Stack<T>, value: T) {
        <format1::Stack<T>>::push(this, value)
    }
    fn pop<T>(this: &mut format1::Stack<T>) -> T {
        <format1::Stack<T>>::pop(this)
    }
    fn discard<T>(this: &mut format1::Stack<T>) {
        <format1::Stack<T>>::discard(this)
    }
    fn begin<T>(this: &mut format1::Stack<Vec<T>>, item: T) {
        <format1::Stack<Vec<T>>>::begin(this, item)
    }
    fn append<T>(this: &mut format1::Stack<Vec<T>>, item: T) {
        <format1::Stack<Vec<T>>>::append(this, item)
    }
    fn increment(this: &mut format1::Stack<usize>) {
        <format1::Stack<usize>>::increment(this)
    }
}

use gazelle_runtime::Action as _;
use gazelle_runtime::FromNode as _;

mod ignore_type {
    use super::*;
    type This = Ignore;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const _: This = Ignore;
}

use gazelle_runtime::Node as _;
use gazelle_runtime::NodeMarker as _;
use gazelle_runtime::PushParser as _;

mod error_kind_type {
    use super::*;
    type This = ErrorKind;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::UnexpectedToken => This::UnexpectedToken,
            This::NonAssociative => This::NonAssociative,
            This::InvalidText => This::InvalidText,
            This::DepthLimit => This::DepthLimit,
            This::Failed => This::Failed,
            This::Custom => This::Custom,
            other => other,
        }
    }
}

mod location_type {
    use super::*;
    type This = Location;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut usize = &mut this.line;
        let _: &mut usize = &mut this.column;
    }
    fn rebuild(this: This) -> This {
        let This { line, column } = this;
        This { line, column }
    }
    fn of(text: &str, offset: usize) -> This {
        This::of(text, offset)
    }
}

mod parse_error_type {
    use super::*;
    type This = ParseError;
    implements!(This: Clone + PartialEq + Eq + Display + Debug + std::error::Error + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn invalid_text(message: impl Into<String>, range: Range<usize>) -> This {
        This::invalid_text(message, range)
    }
    fn custom(message: impl Into<String>, range: Range<usize>) -> This {
        This::custom(message, range)
    }
    fn kind(this: &This) -> ErrorKind {
        This::kind(this)
    }
    fn message<'s>(this: &'s This) -> &'s str {
        This::message(this)
    }
    fn token_index(this: &This) -> usize {
        This::token_index(this)
    }
    fn range(this: &This) -> Range<usize> {
        This::range(this)
    }
    fn found<'s>(this: &'s This) -> Option<&'s str> {
        This::found(this)
    }
    fn expected<'s>(this: &'s This) -> impl Iterator<Item = &'s str> {
        This::expected(this)
    }
    fn rules_in_progress<'s>(this: &'s This) -> &'s [RuleInProgress] {
        This::rules_in_progress(this)
    }
    fn unclosed(this: &This) -> Option<Range<usize>> {
        This::unclosed(this)
    }
    fn location(this: &This) -> Option<Location> {
        This::location(this)
    }
    fn line(this: &This) -> Option<usize> {
        This::line(this)
    }
    fn column(this: &This) -> Option<usize> {
        This::column(this)
    }
    fn located(this: This, text: &str) -> This {
        This::located(this, text)
    }
    fn with_location(this: This, location: Location) -> This {
        This::with_location(this, location)
    }
    fn report<'a>(this: &'a This, name: &'a str, text: &'a str) -> impl Display + 'a {
        This::report(this, name, text)
    }
}

mod rule_in_progress_type {
    use super::*;
    type This = RuleInProgress;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rule<'s>(this: &'s This) -> &'s str {
        This::rule(this)
    }
    fn item<'s>(this: &'s This) -> &'s str {
        This::item(this)
    }
}

mod lexeme_type {
    use super::*;
    type This = Lexeme<'static, u8>;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> Lexeme<'a, u8> {
        this
    }
    fn fields(mut this: This) {
        let _: &mut u8 = &mut this.kind;
        let _: &mut &'static str = &mut this.text;
        let _: &mut Range<usize> = &mut this.range;
    }
    fn rebuild(this: This) -> This {
        let This { kind, text, range } = this;
        This { kind, text, range }
    }
}

mod recovered_type {
    use super::*;
    type This = Recovered<u8>;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Option<u8> = &mut this.value;
        let _: &mut Vec<RepairedError> = &mut this.errors;
    }
    fn rebuild(this: This) -> This {
        let This { value, errors } = this;
        This { value, errors }
    }
    fn located<T>(this: Recovered<T>, text: &str) -> Recovered<T> {
        <Recovered<T>>::located(this, text)
    }
}

mod recovering_type {
    use super::*;
    type This = Recovering<dynamic::CstParser<'static>>;
    implements!(This: Debug + Send + Unpin);
    fn new<P: PushParser>(parser: P) -> Recovering<P> {
        <Recovering<P>>::new(parser)
    }
    fn with_limits<P: PushParser>(this: Recovering<P>, limits: RecoveryLimits) -> Recovering<P> {
        <Recovering<P>>::with_limits(this, limits)
    }
    fn parser<'s, P: PushParser>(this: &'s Recovering<P>) -> &'s P {
        <Recovering<P>>::parser(this)
    }
    fn is_repairing<P: PushParser>(this: &Recovering<P>) -> bool {
        <Recovering<P>>::is_repairing(this)
    }
    fn push<P: PushParser>(
        this: &mut Recovering<P>,
        terminal: P::Terminal,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        <Recovering<P>>::push(this, terminal, actions)
    }
    fn push_at<P: PushParser>(
        this: &mut Recovering<P>,
        terminal: P::Terminal,
        range: Range<usize>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        <Recovering<P>>::push_at(this, terminal, range, actions)
    }
    fn push_either<P: PushParser>(
        this: &mut Recovering<P>,
        choices: [P::Terminal; 2],
        range: Range<usize>,
        classify: fn(&mut P::Actions, Range<usize>) -> P::Terminal,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        <Recovering<P>>::push_either(this, choices, range, classify, actions)
    }
    fn skip_text<P: PushParser>(this: &mut Recovering<P>, error: ParseError) {
        <Recovering<P>>::skip_text(this, error)
    }
    fn take_errors<P: PushParser>(this: &mut Recovering<P>) -> Vec<RepairedError> {
        <Recovering<P>>::take_errors(this)
    }
    fn finish<P: PushParser>(
        this: &mut Recovering<P>,
        actions: &mut P::Actions,
    ) -> Result<Recovered<P::Output>, P::Error> {
        <Recovering<P>>::finish(this, actions)
    }
    fn reset<P: PushParser>(this: &mut Recovering<P>) {
        <Recovering<P>>::reset(this)
    }
    fn push_lexeme<'t, P: PushParser<Values: format1::FromText<'t>>>(
        this: &mut Recovering<P>,
        lexeme: Lexeme<'t, <P::Values as format1::FromText<'t>>::Kind>,
        actions: &mut P::Actions,
    ) -> Result<(), P::Error> {
        <Recovering<P>>::push_lexeme(this, lexeme, actions)
    }
    fn parse<'t, P: PushParser<Values: format1::FromText<'t>>>(
        this: &mut Recovering<P>,
        text: &'t str,
        actions: &mut P::Actions,
    ) -> Result<Recovered<P::Output>, P::Error> {
        <Recovering<P>>::parse(this, text, actions)
    }
}

mod recovery_limits_type {
    use super::*;
    type This = RecoveryLimits;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut usize = &mut this.steps;
        let _: &mut usize = &mut this.lookahead;
    }
}

mod repair_step_type {
    use super::*;
    type This = RepairStep;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Insert(a) => This::Insert(identity::<String>(a)),
            This::Delete(a) => This::Delete(identity::<String>(a)),
            This::Shift(a) => This::Shift(identity::<String>(a)),
            This::Pop(a) => This::Pop(identity::<String>(a)),
            other => other,
        }
    }
}

mod repaired_error_type {
    use super::*;
    type This = RepairedError;
    implements!(This: Clone + Debug + PartialEq + Eq + Display + std::error::Error + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn error<'s>(this: &'s This) -> &'s ParseError {
        This::error(this)
    }
    fn repair<'s>(this: &'s This) -> &'s [RepairStep] {
        This::repair(this)
    }
    fn description<'s>(this: &'s This) -> &'s str {
        This::description(this)
    }
    fn report<'a>(this: &'a This, name: &'a str, text: &'a str) -> impl Display + 'a {
        This::report(this, name, text)
    }
}

mod subtree_type {
    use super::*;
    type This = Subtree<bool>;
    implements!(This: Deref + AsRef<bool> + Debug + Clone + PartialEq + Eq + Hash + format1::Detach + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn new<N: format1::Detach>(node: N) -> Subtree<N> {
        <Subtree<N>>::new(node)
    }
    fn into_inner<N: format1::Detach>(this: Subtree<N>) -> N {
        <Subtree<N>>::into_inner(this)
    }
}

mod precedence_type {
    use super::*;
    type This = Precedence;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Left(a) => This::Left(identity::<u8>(a)),
            This::Right(a) => This::Right(identity::<u8>(a)),
            This::NonAssoc(a) => This::NonAssoc(identity::<u8>(a)),
        }
    }
    const fn level(this: This) -> u8 {
        This::level(this)
    }
}

mod resolution_type {
    use super::*;
    type This = Resolution;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Shift => This::Shift,
            This::Reduce => This::Reduce,
        }
    }
}

use gazelle_runtime::__format1_impls as _;
use gazelle_runtime::__format1_nodes as _;
