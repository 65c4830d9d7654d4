/* A small command language.
 * It uses most of what Bison's syntax has. */

%{
#include <stdio.h>
/* Neither this %} nor the next ends the prologue. */
static const char *closer = "%}";
#if 0
#error don't
#endif
%}
%require "3.2"
%define api.pure full
%define api.token.prefix {TOK_}
%name-prefix="sh"
%code requires { struct word { char *text; }; }
%param {void *scanner} {int *errors}
%union value { int number; char *text; }
%destructor { free($$); } <text>
%expect 1

%token <number> NUM 300 "number"
%token <text> WORD /* a bare word */
%token IF "if" ELSE "else", ARROW "->"
%token END 0 "end of file"
%type <number> exp
%nonassoc '<'
%left '+' '-'
%right "**"
%precedence NEG // a leading minus
%token POWER "**"
%start script

%%

// One command a line.
line.list
  : /* empty */
  | line.list simple-command '\n'
  | line.list error '\n' { yyerrok; }

script: line.list ;

simple-command[result]
  : WORD[name] { puts("{"); } "->" <number>{ $$ = '}'; }[depth] exp { /* } */ use($name, $depth); }
  | "if" exp simple-command // with no other branch
  /* The dangling one. */
  | "if" exp simple-command ELSE simple-command
  ;

exp: exp '+' exp { $$ = $1 + $3; } | exp '-' exp { $$ = $1 - $3; // }
   }
   | '-' exp %prec NEG { $$ = '\'' + '"'; }
   ;
   | exp '<' exp

%token <number> LATE;

simple-command: '\\' '\x41' '\101' '\t' | '\'' ;
exp: exp POWER exp | "number" | LATE

%%
int main(void) { return "unbalanced {"[0] == '%'; }
