package video

// repeatsByLayer has each of a request's repeats weighed against the layer that it is of.
type repeatsByLayer struct {
	request *Request
	// ways has an entry for each of them. Those not yet weighed are taken to be sent.
	ways []Way
	// offered are those of the layer in hand, and places their indices.
	offered []Repeat
	places  []int
	// mayRecode says that the layer in hand is coded again if it refuses any.
	mayRecode bool
}

func (r *repeatsByLayer) begin(request *Request) {
	r.request, r.ways = request, append(r.ways[:0], make([]Way, len(request.Repeats))...)
}

// offer gives a layer's request its repeats.
func (r *repeatsByLayer) offer(layer *Request, part Part) {
	r.offered, r.places = r.offered[:0], r.places[:0]
	for i, repeat := range r.request.Repeats {
		if repeat.Part == part {
			r.offered, r.places = append(r.offered, repeat), append(r.places, i)
		}
	}
	// The sender asks only once for a frame to be coded again, which the base layer may have used up.
	r.mayRecode = part == Enhancement && len(r.offered) < len(r.ways)
	if layer.Repeats = r.offered; layer.Reconsider != nil {
		layer.Reconsider = r.reconsider
	}
}

func (r *repeatsByLayer) take(ways []Way) {
	for i, place := range r.places {
		r.ways[place] = ways[i]
	}
}

func (r *repeatsByLayer) reconsider(ways []Way) (again bool) {
	r.take(ways)
	again = r.request.Reconsider(r.ways)
	for i, place := range r.places {
		r.offered[i].Withdrawn = r.request.Repeats[place].Withdrawn
		again = again || r.mayRecode && r.offered[i].Withdrawn
	}
	r.mayRecode = false
	return again
}
