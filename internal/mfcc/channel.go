package mfcc

// cepstralSum is the sum of count frames.
type cepstralSum struct {
	sum   [Cepstra]int32
	count int32
}

// scaleTo keeps the mean and lowers the count to at most limit.
func (c *cepstralSum) scaleTo(limit int32) {
	if c.count > limit {
		for i := range c.sum {
			c.sum[i] = c.sum[i] / c.count * limit
		}
		c.count = limit
	}
}

// channel estimates the mean cepstrum of speech, which is the imprint of the
// microphone, the room and the voice. It weighs three sources: the model's prior,
// the session's earlier utterances, and this one.
type channel struct {
	prior     *[Cepstra]Coefficient
	session   cepstralSum
	utterance cepstralSum
	mean      [Cepstra]int32 // as of the last call of estimate
	carried   bool           // whether mean draws on the session
}

func (c *channel) reset(prior *[Cepstra]Coefficient) { *c = channel{prior: prior} }

// begin moves the last utterance into the session.
func (c *channel) begin() {
	if !c.carried {
		c.session = cepstralSum{}
	}
	for i, sum := range c.utterance.sum {
		c.session.sum[i] += sum
	}
	c.session.count += c.utterance.count
	c.session.scaleTo(sessionWeight)
	c.utterance = cepstralSum{}
	c.estimate()
}

func (c *channel) add(cepstrum *[Cepstra]Coefficient) {
	for i, value := range cepstrum {
		c.utterance.sum[i] += int32(value)
	}
	if c.utterance.count++; c.utterance.count > meanMemory {
		c.utterance.scaleTo(meanMemory * 2 / 3)
	}
}

func (c *channel) estimate() {
	c.carried = true
	for i := range c.mean {
		weight := int32(priorWeight)
		if i == 0 {
			weight = priorGainWeight
		}
		sum := int32(c.prior[i])*weight + c.utterance.sum[i] + c.session.sum[i]
		c.mean[i] = sum / (weight + c.utterance.count + c.session.count)
	}
}
