" Colours for EXPRESS until :ExpressBuildParser has been run.
if exists('b:current_syntax')
  finish
endif

syntax case ignore

syntax keyword expressStructure CONSTANT END_CONSTANT ENTITY END_ENTITY FUNCTION END_FUNCTION LOCAL END_LOCAL
syntax keyword expressStructure PROCEDURE END_PROCEDURE RULE END_RULE SCHEMA END_SCHEMA TYPE END_TYPE
syntax keyword expressStructure SUBTYPE_CONSTRAINT END_SUBTYPE_CONSTRAINT
syntax keyword expressKeyword ABSTRACT BASED_ON DERIVE EXTENSIBLE FIXED FOR INVERSE OF OPTIONAL RENAMED
syntax keyword expressKeyword SUBTYPE SUPERTYPE TOTAL_OVER UNIQUE VAR WHERE WITH
syntax keyword expressKeyword AND ANDOR DIV IN LIKE MOD NOT ONEOF OR XOR
syntax keyword expressImport AS FROM REFERENCE USE
syntax keyword expressStatement ALIAS END_ALIAS BEGIN END BY CASE END_CASE ELSE ESCAPE IF END_IF OTHERWISE
syntax keyword expressStatement REPEAT END_REPEAT RETURN SKIP THEN TO UNTIL WHILE
syntax keyword expressType AGGREGATE ARRAY BAG BINARY BOOLEAN ENUMERATION GENERIC GENERIC_ENTITY INTEGER
syntax keyword expressType LIST LOGICAL NUMBER REAL SELECT SET STRING
syntax keyword expressBuiltIn ABS ACOS ASIN ATAN BLENGTH COS EXISTS EXP FORMAT HIBOUND HIINDEX INSERT LENGTH
syntax keyword expressBuiltIn LOBOUND LOG LOG10 LOG2 LOINDEX NVL ODD QUERY REMOVE ROLESOF SIN SIZEOF SQRT TAN
syntax keyword expressBuiltIn TYPEOF USEDIN VALUE VALUE_IN VALUE_UNIQUE
syntax keyword expressConstant CONST_E FALSE PI SELF TRUE UNKNOWN

syntax match expressConstant /?/
syntax match expressName /\%(\<\%(SCHEMA\|ENTITY\|TYPE\|FUNCTION\|PROCEDURE\|RULE\|SUBTYPE_CONSTRAINT\)\s\+\)\@30<=\a\w*/
syntax match expressNumber /\<\d\+\%(\.\d*\%(e[+-]\=\d\+\)\=\)\=\|%[01]\+/
syntax match expressString /"\x*"/
syntax region expressString start=/'/ end=/'/

syntax match expressTag /\%((\*\|--\)\@2<="[[:alnum:]_.:\\]\+"/ contained
syntax match expressTailRemark /--.*/ contains=expressTag,@Spell
syntax region expressRemark start=/(\*/ end=/\*)/ contains=expressRemark,expressTag,@Spell

" A remark may run for pages, but a long form has megabytes.
syntax sync minlines=500

highlight default link expressStructure Keyword
highlight default link expressKeyword Keyword
highlight default link expressImport Include
highlight default link expressStatement Statement
highlight default link expressType Type
highlight default link expressBuiltIn Function
highlight default link expressConstant Constant
highlight default link expressName Identifier
highlight default link expressNumber Number
highlight default link expressString String
highlight default link expressTag SpecialComment
highlight default link expressTailRemark Comment
highlight default link expressRemark Comment

let b:current_syntax = 'express'
