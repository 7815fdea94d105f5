/** The numbers by which a MAT-file of level 5 marks its parts. */

export const HEADER_BYTES = 128;

/** Of an element. */
export const TYPE = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15, utf8: 16, utf16: 17 };

/** Of an array. Those from `double` to `uint64` hold numbers. */
export const CLASS = { cell: 1, struct: 2, char: 4, double: 6, uint64: 15, opaque: 17 };

export const COMPLEX_FLAG = 0x800;
