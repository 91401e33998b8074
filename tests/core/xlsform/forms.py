"""Small XLSForms and exports, written from lines whose cells have | between them."""

import xlsxwriter

CHOICES = """
list_name | name | label
yn | yes | Yes
yn | no | No
yn | dk | Don't know
place | 1 | Town
place | 2 | Village
place | -88 | Do not know
why | work | To find work
why | school | School
why | -99 | No response
"""


def cells(text):
    return [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(cells(rows) if isinstance(rows, str) else rows):
                sheet.write_row(at, 0, row)
    return path


HOUSEHOLD = """
type | name | label | relevant | constraint | required | calculation | repeat_count
start | start
begin_group | home | Home
select_one place | place | Place | | | yes
integer | size | How many **members**? | | . > 0 and . < 30 | yes
select_multiple why | why | Why did they leave? | ${place} = 2
date | visit | Date
end_group
begin_repeat | members | Members | ${size} > 0 | | | | ${size}
calculate | number | | | | | position(..)
integer | age | Age | | . < 120 | yes
select_one yn | away | Away? | ${age} >= 15 and ${place} != 1
end_repeat
calculate | absent | | | | | count(${members})
note | thanks | Thank you
"""
