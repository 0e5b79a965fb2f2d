/** The keyboards on offer, in the notation of `parseKeyboard`. */
export const LAYOUTS = {
  'Letters and words':
    'ABCDE<word-1>/FGHIJ<word-2>/KLMNO<word-3>/PQRST<backspace>/UVWXY<delete-word>/Z_.?<speak><pause>',
  'Letters, digits and words':
    'ABCDEFG<word-1>/HIJKLMN<word-2>/OPQRSTU<word-3>/VWXYZ_.<word-4>/12345,?<backspace>/67890<speak><pause><delete-word>',
  'Classic 6 × 6': 'ABCDEF/GHIJKL/MNOPQR/STUVWX/YZ1234/56789_',
} as const;
