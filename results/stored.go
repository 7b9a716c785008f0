package results

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
)

// MarshalJSON writes ["name", value], with null for an undefined value. Reading
// it back gives the same number.
func (m Metric) MarshalJSON() ([]byte, error) {
	return []byte("[" + jsonString(m.Name) + "," + jsonNumber(m.Value) + "]"), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (m *Metric) UnmarshalJSON(data []byte) (err error) {
	comma := bytes.LastIndexByte(data, ',')
	if comma < 0 || data[0] != '[' {
		return fmt.Errorf("%.40s is not a metric", data)
	}
	if value := string(bytes.TrimSpace(data[comma+1 : len(data)-1])); value == "null" {
		m.Value = math.NaN()
	} else if m.Value, err = strconv.ParseFloat(value, 64); err != nil {
		return err
	}
	if name := data[1:comma]; len(name) > 1 && name[0] == '"' && name[len(name)-1] == '"' && !bytes.ContainsAny(name[1:len(name)-1], `\"`) {
		m.Name = string(name[1 : len(name)-1]) // the usual case, and much the faster
		return nil
	}
	return json.Unmarshal(data[1:comma], &m.Name)
}
