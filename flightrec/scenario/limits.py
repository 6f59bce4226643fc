"""How much input is taken. Past these, input is refused before it can exhaust time or memory."""

MOST_FILE_BYTES = 200 * 2**20  # also of a workbook or a Parquet file once unpacked
MOST_SETTINGS_BYTES = 2**20
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 20_000_000
MOST_FLIGHTS = 200_000
LONGEST_NAME = 200
LONGEST_DELAY = 2880
LONGEST_TURN = 2880
LONGEST_BLOCK = 2880  # of a ferry
LONGEST_WINDOW_DAYS = 1100
MOST_FLIGHT_MINUTES = 20_000_000  # the sum of `max_delay` over the open flights
MOST_PERIODS = 1_000_000  # of all airport limits together
# A solve's size, in units of about 60 bytes at its peak.
LARGEST_SIZE = 60_000_000
SIZE_OF_AN_ARC = 2  # a flight, a ferry or a maintenance visit at one minute
SIZE_OF_A_DELAY_TERM_MINUTE = 3
SIZE_OF_A_PARKING_MINUTE = 15
SIZE_OF_A_JOB_IN_A_VISIT = 50  # for its time rather than its memory
MOST_JOBS_A_TAIL = 10_000
LARGEST_COST = 1e9
LARGEST_WHOLE = 10**7
FIRST_YEAR = 1971
LAST_YEAR = 2199
KIND_COSTS_IN_A_UNIT = 4  # each takes 16 bytes while the table is built
MOST_FAULTS_OF_A_KIND = 1000  # past this, the column is wrong rather than its cells
MOST_CABINS = 8
MOST_LEGS_A_TRIP = 8
MOST_LEGS_A_DUTY = 99  # in a row of `duty_limits`
LONGEST_DUTY = 2880
LONGEST_REST = 10_080
