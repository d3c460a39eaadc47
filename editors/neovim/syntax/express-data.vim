" Exchange files (ISO 10303-21).
if exists('b:current_syntax')
  finish
endif

syntax case ignore

syntax match expressDataEntity /!\=\<\h\w*\ze\s*(/
syntax match expressDataSection /\<\%(\%(END-\)\=ISO-10303-21\|HEADER\|DATA\|ANCHOR\|REFERENCE\|SIGNATURE\|ENDSEC\)\>/
syntax match expressDataNumber /[-+]\=\<\d\+\%(\.\d*\%(E[-+]\=\d\+\)\=\)\=/
syntax match expressDataInstance /[#@]\w\+/
syntax match expressDataConstant /\.\h\w*\.\|[$*]/
syntax match expressDataString /"\x*"/
syntax region expressDataString start=/'/ end=/'/
syntax region expressDataComment start=+/\*+ end=+\*/+ contains=@Spell

syntax sync minlines=100

highlight default link expressDataEntity Type
highlight default link expressDataSection Keyword
highlight default link expressDataNumber Number
highlight default link expressDataInstance Identifier
highlight default link expressDataConstant Constant
highlight default link expressDataString String
highlight default link expressDataComment Comment

let b:current_syntax = 'express-data'
