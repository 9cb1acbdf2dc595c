# The everyday names of columns. synonyms.py says how a heading is compared with them.

# Each word, with the other ways in which people write it.
words:
  adjudicated: adj adjud adjudication adjudicate
  admission: admit adm admitted admsn
  allowed: allow alwd allowable
  amount: amt amnt
  bill: bll
  billing: blg bllg
  birth: brth born
  category: cat ctgry
  charge: charges charged chg chrg chgs billed
  claim: clm
  code: cd cde
  county: cnty
  coverage: cov cvg cvrg
  date: dt dte dat
  days: day
  denominator: denom den denr
  diagnosis: dx diag dgns diagn
  discharge: disch dschrg dischg discharged
  disenrollment: disenroll disenrolled disenrl
  dispensing: dispense dispensed disp dspnsng
  effective: eff efctv
  eligibility: elig eligible elgblty
  encounter: enc
  end: ending ended
  enrollment: enroll enrolled enrolment enrl enr enrlmt
  expiration: expiry exp expire expires
  facility: fac
  fill: filled
  first: frst
  frequency: freq
  gender: gndr
  id: identifier ident identification
  last: lst
  line: ln
  medicaid: mcaid mcd mdcd
  member: mbr mem memb mmbr
  modifier: mod mdfr modif
  name: nm nme
  number: no num nbr nr nmbr
  numerator: numer numr
  original: orig orgnl
  paid: pd payment pmt pymt pay
  patient: pat pt ptnt
  period: per prd
  pharmacy: pharm phrm
  place: plc
  population: pop
  prescribing: prescriber prscrbr
  prescription: rx script
  primary: prim principal prin prmry
  procedure: proc prcdr px
  program: pgm prog
  provider: prov prvdr prv
  quantity: qty
  quarter: qtr
  received: receipt rcvd recd recv rec
  recipient: recip rcp rcpnt enrollee beneficiary bene client participant
  refills: refill
  rendering: rend rndrng servicing performing treating
  revenue: rev rvnu
  sequence: seq
  service: svc srvc serv srv
  specialty: spec speciality spclty
  start: begin beg bgn from strt starting beginning
  statement: stmt
  status: stat sts
  subscriber: sub subs
  supply: sup supp suply supplied
  surface: surfaces surf
  termination: terminated termed
  thru: through to until
  total: tot ttl
  type: typ tp
  unit: units
  year: yr

# In a phrase, a|b is either word and a? may be left out. {n} is the number of a numbered column.
# A phrase that starts with ~ is loose: it could mean something else, as "Status" could.
columns:
  member_id:
    - medicaid member|recipient|patient? id|number
    - member|recipient id|number
    - state member|recipient id|number
    - ~member|recipient|medicaid
    - ~patient|subscriber|cardholder|person|insured id|number
    - ~ma|mmis|msis|state|prime|pmi id|number
    - ~cin|rid|pmi|mid|maid
  member_first_name: ["member|patient|recipient? first|given name", "member|patient|recipient? fname"]
  member_last_name: ["member|patient|recipient? last|family name", "member|patient|recipient? lname|surname"]
  birth_date: ["member|patient|recipient? dob|birthday", "member|patient|recipient? birth date"]
  death_date: ["member|recipient? dod", "member|recipient? death|deceased date"]
  gender: ["member|patient|recipient? gender|sex code?"]
  plan:
    - health? plan code|id|number?
    - mco|mcp|mce|cco|hmo|dco plan? code|id|number?
    - managed care plan|organization|entity code|id?
    - ~health? plan name
    - ~mco|mcp|mce|cco|hmo|dco name
    - ~contractor|carrier|payer code|id|name?
  line_of_business: ["lob code?", "business line code?", "~product line|type?"]
  claim_id:
    - claim number|id
    - claim control|reference number
    - plan|mco claim number|id
    - ~claim|icn|tcn|dcn|ccn
    - ~encounter number|id
    - ~internal|transaction|patient control number
    - ~patient account number
  claim_line_number:
    - claim|service|detail? line item|sequence? number
    - claim|service line sequence?
    - ~line item|sequence?
    - ~detail|sequence number
  claim_type: ["claim|encounter form? type code?", "~form|invoice? type", "~claim? form"]
  claim_status: ["claim|paid|adjudicated status code?", "~line? status code?"]
  claim_start_date:
    - claim|header|statement start service? date?
    - claim|header start? dos
    - first|earliest dos
    - first|earliest service date
    - fdos
  claim_end_date:
    - claim|header|statement end|thru service? date?
    - claim|header end|thru dos
    - last|latest dos
    - last|latest service date
    - ldos
  # A date of service on a row is the line's. The claim's dates then follow from its lines'.
  claim_line_start_date:
    - line|detail? start? dos
    - line|detail? start? service date
    - line|detail? service start
    - claim? line start date
    - ~start|visit|encounter|incurred|treatment date
    - ~start
  claim_line_end_date:
    - line|detail? end|thru dos
    - line|detail? end|thru service date?
    - claim? line end|thru date
    - tdos
    - ~end|thru date?
  admission_date: ["admission date", "~admission"]
  discharge_date: ["discharge date"]
  discharge_disposition_code:
    - patient? discharge status|disposition code?
    - ~patient status|disposition code?
  place_of_service_code: ["pos code?", "place service code?"]
  bill_type_code: ["tob code?", "ub? bill type code?"]
  drg_code: ["drg code|number?", "~ms|apr|ap drg code?"]
  revenue_center_code: ["ub? revenue center? code", "~revenue"]
  service_unit_quantity: ["service? unit count|quantity|number?", "~charge|paid unit"]
  hcpcs_code:
    - cpt|hcpcs|hcpc|cdt procedure? code?
    - cpt hcpcs code?
    - cpt 4 code?
    - ada code
    - ~line? procedure code?
    - ~service code
  hcpcs_modifier_{n}: ["cpt|hcpcs|procedure? modifier code? {n}"]
  hcpcs_modifier_1: ["cpt|hcpcs|procedure? modifier code?"]
  diagnosis_code_{n}: ["icd? diagnosis code? {n}"]
  diagnosis_code_1:
    - primary? icd? diagnosis code?
    - pdx
    - ~primary? icd code?
  diagnosis_code_2: ["secondary diagnosis code?"]
  diagnosis_code_3: ["tertiary diagnosis code?"]
  diagnosis_code_type: ["icd|diagnosis code? version", "icd indicator"]
  procedure_code_{n}: ["icd|surgical procedure code? {n}"]
  procedure_code_1: ["primary? icd|surgical procedure code?"]
  rendering_npi: ["rendering provider? npi number?", "~rendering provider id|number?"]
  billing_npi:
    - billing provider? npi number?
    - ~billing provider id|number?
    - ~provider? npi number?
  facility_npi: ["service? facility|hospital npi number?"]
  billing_taxonomy_code: ["billing provider? taxonomy code?", "~provider? taxonomy code?"]
  referring_npi: ["referring provider? npi number?"]
  admit_type_code: ["admission type code?"]
  prescribed_date: ["prescription? written date"]
  tooth_number: ["tooth number|code?"]
  tooth_surface: ["tooth? surface code?"]
  prescribing_provider_npi: ["prescribing provider? npi number?", "~prescribing provider? id?"]
  dispensing_provider_npi: ["pharmacy|dispensing provider? npi number?", "~pharmacy id|number"]
  dispensing_date: ["prescription? fill|dispensing date", "~prescription date"]
  ndc_code: ["ndc 11? code|number?", "national drug code"]
  quantity: ["metric|dispensing|drug? quantity"]
  days_supply: ["days supply"]
  refills: ["fill|refills number", "~refills"]
  rx_number: ["prescription reference? number|id"]
  paid_date: ["claim|line|plan|mco? paid date", "~adjudicated|check|remit|remittance date"]
  paid_amount:
    - line|plan|mco? paid amount
    - line|plan|mco paid
    - ~net|claim|total? paid amount?
    - ~reimbursed|reimbursement amount
  allowed_amount: ["line? allowed amount?", "~claim|total allowed amount?"]
  charge_amount:
    - line|submitted? charge amount?
    - ~claim|total charge amount?
    - ~bill|submitted amount
  third_party_amount: ["tpl|cob paid? amount?", "third party paid? amount?", "other payer|insurance paid amount?"]
  member_amount: ["member|patient paid amount?"]
  copayment_amount: ["copay|copayment amount?", "co paid amount?"]
  coinsurance_amount: ["coinsurance|coins amount?"]
  deductible_amount: ["deductible|ded amount?"]
  crossover: ["medicare? crossover|xover flag|indicator|ind?"]
  tooth_quadrant: ["quadrant|quad code?", "oral cavity area|code?"]
  plan_received_date: ["plan|mco received date"]
  frequency_code: ["claim frequency type? code?", "~frequency code?"]
  original_claim_id:
    - original|previous|prior|former|replaced claim number|id
    - original|previous|prior|former icn|tcn
    - original claim? control|reference number
  carc: ["carc code", "claim? adjustment reason code", "~denial reason? code"]
  enrollment_start_date:
    - enrollment|eligibility|coverage|plan|mco|span start|effective date?
    - effective start? date?
    - enrollment date
    - ~start date?
  enrollment_end_date:
    - enrollment|eligibility|coverage|plan|mco|span end|thru|stop|term|termination|expiration date?
    - effective end|thru date?
    - end|thru|stop|term|termination|disenrollment date
    - ~end|thru|stop|term|termination|disenrollment
    - ~expiration|cancel|cancellation|close date
  population:
    - population code|group|type|name?
    - ~aid|eligibility category|group code?
    - ~program code?
  npi: ["provider? npi number|id?", "national provider id"]
  medicaid_id:
    - medicaid|state|mmis provider id|number
    - medicaid id|number
    - ~provider id|number
    - ~umpi
  entity_type: ["provider? entity type code?", "~entity"]
  provider_type: ["provider type code?", "~type"]
  county: ["provider? county code", "~county name"]
  zip_code: ["provider|practice? zip|postal 5? code?", "provider business practice location address postal code"]
  taxonomy: ["provider|primary? taxonomy|specialty code?", "healthcare provider taxonomy code 1"]
  period:
    - reporting|report|measurement|contract|time period
    - ~reporting|report|measurement|contract|calendar? year|quarter|month
  measure: ["measure|metric key|id|code", "~measure|metric|indicator name?"]
  numerator: ["~num"]
  designation: ["audit|auditor designation|result"]
  received_date: ["claim? received date", "~received"]
  adjudicated_date: ["~paid|processed|finalized|decision date"]
  pended_date: ["pend date"]
  interest_amount: ["interest paid? amount?"]
  outcome: ["~status|disposition"]
  test_date: ["blood? draw|collected|sample date", "~service|lab date", "~dos"]
  member_months: ["total? member months", "mm|mms"]

# What a column is called in one layout only. These stand in place of the phrases above.
layouts:
  providers:
    enrollment_start_date:
      - provider|medicaid? enrollment|participation|contract start|effective date?
      - provider|medicaid? effective start? date
      - provider|medicaid? enrollment date
      - ~start date?
    enrollment_end_date:
      - provider|medicaid? enrollment|participation|contract end|thru|stop|term|termination|expiration date?
      - effective end|thru date?
      - provider|medicaid? end|thru|stop|term|termination|disenrollment date
      - ~end|thru|stop|term|termination|disenrollment
  plans:
    plan: ["health? plan code|id|number?", "mco|mcp|mce|cco|hmo|dco code|id|number?", "~code|id"]
    name: ["health? plan name", "mco|mcp|mce|cco|hmo|dco|organization name"]
    start_date: ["contract|plan? start|effective date"]
  terms:
    term: ["contract? term name|key?", "~item|parameter"]
    value: ["term value|amount", "~amount|figure"]
  reported:
    value: ["reported value|rate", "rate", "~result|score|percent|percentage"]
  fee_for_service:
    claim_start_date: ["first|start? dos", "first|start? service date", "fdos", "~start date"]
    rendering_npi: ["rendering provider? npi number?", "~provider? npi"]
  cost-report:
    category: ["service category", "cos"]
    dollars: ["total? dollars|expense|expenses|cost|expenditures", "~total? paid? amount"]
    units: ["total|service unit", "~utilization"]
