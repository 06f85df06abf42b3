%token NUMBER "number" END 0
%token POWER "**"
%nonassoc '<'
%left '+' '-'
%left '*'
%precedence NEGATION
%right POWER
%%
line : type END | error ;
type : type '<' type | type '+' type | type '-' type | type '*' type | type "**" type
     | '-' type %prec NEGATION { $$ = -$2; }
     | type '!'
     | "number" ;
