lexer grammar ScriptLexer;
options { caseInsensitive = true; }
import Numbers;

PRINT : 'print' ; SKIPPED : 'skip' ; NOT : 'not' ; FN : 'fn' ; RESERVED : 'goto' ;
END : ';' ; POWER : '^' ; MINUS : '-' ; TIMES : '*' ; OVER : '/' ; OPEN : '(' ; CLOSE : ')' ;
OPEN_COMMENT : '/*' ;
NAME : [a-z]+ ;
TEXT : '"' ~'"'* '"' | '"""' .*? '"""' | '[' LONG ']' ;
fragment LONG : '=' LONG '=' | '[' .*? ']' ;
COMMENT : '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN) ;
LINE : '#' .*? ('\n' | EOF) -> skip ;
SPACE : [ \n]+ -> skip ;
