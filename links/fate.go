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
	QueueFull Reason = iota
	ChannelLoss

	reasonCount
)

// Fate returns the fate under which flows count the reason.
func (r Reason) Fate() Fate {
	if r == ChannelLoss {
		return LostChannel
	}
	return DroppedQueue
}
