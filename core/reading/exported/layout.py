"""The names of an exported workbook's sheets, columns and settings, which its writer and its reader share."""

DATA, CODEBOOK, FORM, LINKS, CORRECTIONS = "Data", "Codebook", "Form", "Links", "Corrections"
OTHER_SHEETS = (CODEBOOK, FORM, LINKS, CORRECTIONS)

# The codebook has a row for each variable, and then one for each of its codes.
SHEET, VARIABLE, QUESTION, TYPE, MISSING = "Sheet", "Variable", "Question or label", "Type", "Missing codes"
RULES, CODE, LABEL, ROWS = "Rules or formula", "Code", "Label", "Rows"
COMPUTED = "Computed as "

# The form has a row for each setting of a sheet or of a variable. Most are named as the parts of a Question are.
SETTING, VALUE = "Setting", "Value"
YES = "yes"
NAME, SIZE, EMPTY_ROWS = "name", "rows", "empty_rows"
PARENT, PARENT_NAME, ROWS_NAME = "roster_of", "parent_name", "rows_name"
LINKED_TO, UNIT, TEXT_CODES = "linked_to", "unit", "text_codes"
