//! Parsers from left-recursive grammars.
