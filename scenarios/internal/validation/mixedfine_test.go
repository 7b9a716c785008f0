package validation

import (
	"fmt"
	"strings"
)

// fineLayer gives some mixtures a fine-granular layer, if nothing that they already have rules it out.
func (m *mixture) fineLayer() {
	text := m.String()
	_, flow, _ := strings.Cut(text, "[flows.call]\n")
	for _, key := range []string{"layers", "udp-lite", "scheme =", "quantizer =", "slice_size", "ordering", "partitions", "region", "descriptions"} {
		if strings.Contains(flow, key) {
			return
		}
	}
	if m.IntN(3) > 0 {
		return
	}
	share := pick(m, fmt.Sprintf(`base_rate = "%gkbps"`, m.kbps/5), `base_psnr = "28dB"`) + pick(m, "", ", packets = 1", ", packets = 7")
	m.Reset()
	m.WriteString(strings.Replace(text, "[flows.call]\n", "[flows.call]\nlayers = { kind = \"fine\", "+share+" }\n", 1))
}
