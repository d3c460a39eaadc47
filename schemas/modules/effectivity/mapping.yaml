# ISO/TS 10303-1057, clause 5.1
ae:
- entity: Dated_effectivity
  aimelt: dated_effectivity
  source: ISO 10303-41
  refpath:
    content: |-
      dated_effectivity <= effectivity
  aa:
  - attribute: start_bound
    assertion_to: Calendar_date
    aimelt: PATH
    refpath:
      content: |-
        dated_effectivity.effectivity_start_date -> date_time_or_event_occurrence
        {date_time_or_event_occurrence = date_time_select
        date_time_select = date
        date => calendar_date}
  - attribute: start_bound
    assertion_to: Date_time
    aimelt: PATH
    refpath:
      content: |-
        dated_effectivity.effectivity_start_date -> date_time_or_event_occurrence
        {date_time_or_event_occurrence = date_time_select
        date_time_select = date_and_time}
  - attribute: start_bound
    assertion_to: Event
    aimelt: PATH
    refpath:
      content: |-
        dated_effectivity.effectivity_start_date -> date_time_or_event_occurrence
        {date_time_or_event_occurrence = event_occurrence}
  - attribute: end_bound
    assertion_to: Calendar_date
    aimelt: PATH
    refpath:
      content: |-
        dated_effectivity.effectivity_end_date -> date_time_or_event_occurrence
        {date_time_or_event_occurrence = date_time_select
        date_time_select = date
        date => calendar_date}
  - attribute: end_bound
    assertion_to: Date_time
    aimelt: PATH
    refpath:
      content: |-
        dated_effectivity.effectivity_end_date -> date_time_or_event_occurrence
        {date_time_or_event_occurrence = date_time_select
        date_time_select = date_and_time}
  - attribute: end_bound
    assertion_to: Event
    aimelt: PATH
    refpath:
      content: |-
        dated_effectivity.effectivity_end_date -> date_time_or_event_occurrence
        {date_time_or_event_occurrence = event_occurrence}

- entity: Effectivity
  aimelt: effectivity
  source: ISO 10303-41
  aa:
  - attribute: id
    aimelt: effectivity.id
    source: ISO 10303-41
  - attribute: name
    aimelt: effectivity.name
    source: ISO 10303-41
  - attribute: description
    aimelt: effectivity.description
    source: ISO 10303-41

- entity: Effectivity_relationship
  aimelt: effectivity_relationship
  source: ISO 10303-41
  aa:
  - attribute: relation_type
    aimelt: effectivity_relationship.name
    source: ISO 10303-41
  - attribute: description
    aimelt: effectivity_relationship.description
    source: ISO 10303-41
  - attribute: relating_effectivity
    assertion_to: Effectivity
    aimelt: PATH
    refpath:
      content: |-
        effectivity_relationship.relating_effectivity -> effectivity
  # Erratum: the standard prints no mapping for this attribute.
  - attribute: related_effectivity
    assertion_to: Effectivity
    aimelt: PATH
    refpath:
      content: |-
        effectivity_relationship.related_effectivity -> effectivity

- entity: Lot_effectivity
  aimelt: lot_effectivity
  source: ISO 10303-41
  refpath:
    content: |-
      lot_effectivity <= effectivity
  aa:
  - attribute: lot_id
    aimelt: lot_effectivity.effectivity_lot_id
    source: ISO 10303-41
  - attribute: lot_size
    assertion_to: Value_with_unit
    aimelt: PATH
    refpath:
      content: |-
        lot_effectivity.effectivity_lot_size -> measure_with_unit

- entity: Serial_effectivity
  aimelt: serial_numbered_effectivity
  source: ISO 10303-41
  refpath:
    content: |-
      serial_numbered_effectivity <= effectivity
  aa:
  - attribute: start_id
    aimelt: serial_numbered_effectivity.effectivity_start_id
    source: ISO 10303-41
  - attribute: end_id
    aimelt: serial_numbered_effectivity.effectivity_end_id
    source: ISO 10303-41

- entity: Time_interval_effectivity
  aimelt: time_interval_based_effectivity
  source: ISO 10303-41
  refpath:
    content: |-
      time_interval_based_effectivity <= effectivity
  aa:
  - attribute: effectivity_period
    assertion_to: Time_interval
    aimelt: PATH
    refpath:
      content: |-
        time_interval_based_effectivity.effectivity_period -> time_interval
sc: []
