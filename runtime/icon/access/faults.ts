/** The numbers of the errors that only selection, assignment and invocation raise. */
export const PROCEDURE_EXPECTED = 106;
export const RECORD_EXPECTED = 107;
export const STRING_OR_LIST_EXPECTED = 110;
export const VARIABLE_EXPECTED = 111;
export const INVALID_TYPE_TO_SUBSCRIPT = 114;
export const INVALID_TYPE_TO_ELEMENTS = 116;
export const MISSING_MAIN = 117;
export const LIST_OR_RECORD_EXPECTED = 126;
export const INVALID_FIELD = 207;
