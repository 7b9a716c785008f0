package links

// A Fate is how a packet ends. Every packet sent has exactly one.
type Fate uint8

// The fates.
const (
	OnTime Fate = iota
	Late
	DroppedQueue
	DroppedPolicer
	LostChannel
)

// String returns the name of the metric that counts the fate.
func (f Fate) String() string {
	return [...]string{"on_time", "late", "dropped_queue", "dropped_policer", "lost_channel"}[f]
}

// A Reason says why a link dropped a packet.
type Reason uint8

// The reasons.
const (
	// QueueFull is for want of room.
	QueueFull Reason = iota
	// EarlyDrop is a queue's choice while it still has room, such as RED's random one.
	EarlyDrop
	// ForcedDrop is RED's, with its average past the last threshold.
	ForcedDrop
	// WaitedTooLong is CoDel's.
	WaitedTooLong
	// Policed is a conditioner's action.
	Policed
	// ShaperFull is for want of room in a conditioner's shaper.
	ShaperFull
	// ChannelLoss is a loss model's, or a radio's.
	ChannelLoss
	// LinkDown is an outage's.
	LinkDown
	// PastBound is a bearer's, for a packet that it cannot deliver within its delay bound.
	PastBound

	reasonCount
)

// Fate returns the fate under which flows count the reason.
func (r Reason) Fate() Fate {
	switch r {
	case ChannelLoss, LinkDown:
		return LostChannel
	case Policed, ShaperFull:
		return DroppedPolicer
	}
	return DroppedQueue
}
