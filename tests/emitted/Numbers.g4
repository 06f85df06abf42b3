lexer grammar Numbers;

NUMBER : DIGITS ('.' DIGITS)? ;
fragment DIGITS : '0'..'9' DIGITS? ;
