package scene

func backdrop(s studio, sweep float64) script {
	wall := s.canvas(-80, -20, 260, 170)
	wall.fill(rectangle(-80, -20, 260, 170), grainy(rgb(0xa08060), 0.6, 9, 9))
	return func(frame canvas, t float64) {
		frame.moved(camera(point{88 + sweep*wander(t, 0.5, 9), 72}.plus(shake(t, 3)), 0, 1)).draw(wall)
	}
}
func talk(s studio) script   { return backdrop(s, 0) }
func pan(s studio) script    { return backdrop(s, 30) }
func action(s studio) script { return backdrop(s, 60) }
