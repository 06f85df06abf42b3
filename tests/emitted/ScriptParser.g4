parser grammar ScriptParser;
options { tokenVocab = ScriptLexer; }

script : statement* EOF ;
statement : 'print' value=e ';' # Print | 'skip' .*? ';' # Ignore | 'not' ~';' ';' # Other ;
e : <assoc=right> left=e '^' right=e # Power
  | '-' e                            # Minus
  | left=e op=('*' | '/') right=e    # Product
  | e '-' e                          # Difference
  | function                         # Lambda
  | NAME '(' ')'                     # Call
  | (NAME | NUMBER | TEXT)           # Atom
  | NAME '(' e? ')'                  # Apply
  ;
function : 'fn' e ;
